"""`unpack`: a results file is the whole experiment."""

import json
import os

import h5py
import numpy as np
import pytest
from conftest import Program
from own_code import OPENING, function, noted
from sweeps import content, files_in, spec, trials

METHOD = OPENING + "import helper\ndef fit(signals, k=0):\n    return helper.weights(signals)\n"
HELPER = b"# caf\xe9, in Latin-1\r\nimport numpy as np\nweights = lambda x: abs(np.corrcoef(x.T))\n"
SCRIPT = "#!/bin/sh\nprintf '0,1,0\\n1,0,1\\n0,1,0\\n' >\"$1\"\n"
COMMAND = '[[method]]\nname = "command"\ncommand = ["../tools/fit.sh", "{weights}"]\n'
DATASET = '[[dataset]]\nsignals = "river.csv"\ntruth = "edges.csv"\n'


def write(figlearn, more=""):
    home = figlearn.folder / "study"
    for folder in (home, figlearn.folder / "tools"):
        folder.mkdir()
    (home / "mine.py").write_text(METHOD)
    (home / "helper.py").write_bytes(b"# coding: latin-1\n" + HELPER)
    (figlearn.folder / "tools/fit.sh").write_text(SCRIPT)
    (figlearn.folder / "tools/fit.sh").chmod(0o755)
    (home / "my.toml").write_text(spec("repeats = 2", 'model = "grid"\nnodes = 3\ncolumns = 3', method=function()) + more)
    return home


def test_a_sweep_runs_again_from_its_results_alone(figlearn, tmp_path_factory):
    home = write(figlearn, COMMAND)
    for shard in "01":
        figlearn("run", "study/my.toml", "-o", f"{shard}.h5", "--shard", f"{shard}/2")
    figlearn("merge", "0.h5", "1.h5", "-o", "out.h5")
    stranger = Program(tmp_path_factory.mktemp("empty"))
    assert "The spec is ./sweep/my.toml" in stranger("unpack", figlearn.folder / "out.h5", "-o", ".").stderr
    assert files_in(stranger.folder) == ["environment.txt", "sweep", "tools"]
    assert files_in(stranger.folder / "sweep") == ["helper.py", "mine.py", "my.toml"]
    assert (stranger.folder / "sweep/helper.py").read_bytes() == (home / "helper.py").read_bytes()
    assert f"\nnumpy=={np.__version__}\n" in (stranger.folder / "environment.txt").read_text()
    assert not noted(stranger, "sweep/loads")
    stranger("run", "sweep/my.toml", "-o", "again.h5")
    assert content(stranger.folder / "again.h5") == content(figlearn.folder / "out.h5")


def test_data_sets_are_listed_and_the_code_is_that_of_the_trials(figlearn):
    home = write(figlearn, DATASET)
    np.savetxt(home / "river.csv", np.random.default_rng(0).normal(size=(30, 3)), delimiter=",", header="a,b,c", comments="")
    (home / "edges.csv").write_text("a,b\n")
    figlearn("run", "study/my.toml", "-o", "out.h5")
    (home / "mine.py").write_text(METHOD + "# newer\n")
    figlearn("run", "study/my.toml", "-o", "out.h5")
    figlearn("unpack", "out.h5", "-o", "first")
    checksum = trials(figlearn.folder / "out.h5")["dataset.checksum"][-1]
    assert (figlearn.folder / "first/datasets.csv").read_text().splitlines()[1:] == [f"river.csv,edges.csv,{checksum},3,30"]
    assert (figlearn.folder / "first/mine.py").read_text() == METHOD

    with open(home / "my.toml", "a") as file:
        file.write("[[method]]\n" + function(more="k = 1"))
    figlearn("run", "study/my.toml", "-o", "out.h5")
    assert "another version" in figlearn("unpack", "out.h5", "-o", "second").stderr
    assert {path.read_text() for path in (figlearn.folder / "second").rglob("mine.py")} == {METHOD, METHOD + "# newer\n"}


def test_nothing_is_replaced_and_no_link_is_followed(figlearn):
    write(figlearn, COMMAND)
    figlearn("run", "study/my.toml", "-o", "out.h5")
    for name in ("elsewhere", "linked", "taken"):
        (figlearn.folder / name).mkdir()
    (figlearn.folder / "linked/tools").symlink_to("../elsewhere")
    (figlearn.folder / "taken/environment.txt").write_text("mine")
    for name in ("linked", "taken"):
        assert "is in the way" in figlearn("unpack", "out.h5", "-o", name, status=2).stderr
        assert len(files_in(figlearn.folder / name)) == 1
    assert files_in(figlearn.folder / "elsewhere") == []


@pytest.mark.parametrize("name", ["../../mine.py", "a/../../../b.py", "{top}/outside.py", "/../../x", "..", "", "my.toml/x"])
def test_no_stored_name_leads_out_of_the_folder(figlearn, name):
    write(figlearn)
    figlearn("run", "study/my.toml", "-o", "out.h5")
    with h5py.File(figlearn.folder / "out.h5", "r+") as file:
        stored = file["plan"].attrs["json"]
        file["plan"].attrs["json"] = stored.replace('"helper.py"', json.dumps(name.format(top=figlearn.folder)))
    before = set(figlearn.folder.rglob("*"))
    inside = figlearn.folder / "a/b/inside"
    done = figlearn("unpack", "out.h5", "-o", inside, status=None)
    written = [path for path in set(figlearn.folder.rglob("*")) - before if path.is_file()]
    assert all(os.path.commonpath([inside, path]) == str(inside) for path in written)
    assert (done.returncode, len(written)) in [(0, 4), (2, 0)]


def test_an_earlier_release_gives_its_spec(figlearn, root):
    figlearn("unpack", root / "tests/formats/results-2.h5", "-o", "old")
    with h5py.File(root / "tests/formats/results-2.h5") as file:
        assert (figlearn.folder / "old/spec.toml").read_text() == file.attrs["spec"]
