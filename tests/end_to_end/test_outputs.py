"""No output replaces an input, and each goes where its link points."""

import numpy as np
import pytest
from sweeps import counts, files_in, spec

EDGES = "source,target\na,b\nb,c\n"


def write_table(path):
    values = np.random.default_rng(0).normal(size=(30, 3))
    np.savetxt(path, values, delimiter=",", header="a,b,c", comments="")


def graph_from(*files):
    return spec(graph=f'model = "edge-list"\nfile = {list(files)}')


@pytest.mark.parametrize("text, victim, arguments", [
    (graph_from("edges.csv"), "edges.csv", "run spec.toml -o edges.csv"),
    (graph_from("edges.csv", "copy.csv"), "copy.csv", "run spec.toml -o copy.csv"),
    (graph_from("out.journal"), "out.journal", "run spec.toml -o out"),
    (graph_from("out.lock"), "out.lock", "run spec.toml -o out"),
    (graph_from("trials.csv"), "trials.csv", "generate spec.toml -o ."),
    (spec(method='name = "command"\ncommand = ["sh", "fit.sh", "{weights}"]'),
     "fit.sh", "run spec.toml -o fit.sh"),
])
def test_not_even_force_replaces_a_file_of_the_spec(figlearn, text, victim, arguments):
    for name in ("edges.csv", victim):
        (figlearn.folder / name).write_text(EDGES)
    (figlearn.folder / "spec.toml").write_text(text)
    assert "is the same file as" in figlearn(*arguments.split(), "--force", status=2).stderr
    assert (figlearn.folder / victim).read_text() == EDGES


@pytest.mark.parametrize("command", ["merge", "report"])
def test_the_journal_of_an_input_is_an_input(figlearn, root, command):
    for sample in (root / "tests/formats").glob("results-1.h5*"):
        (figlearn.folder / sample.name).write_bytes(sample.read_bytes())
    figlearn(command, "results-1.h5", "-o", "results-1.h5.journal", "--force", status=2)
    assert counts(figlearn, "results-1.h5") == (2, 2, 0)


def test_a_file_on_the_standard_input_is_an_input(figlearn):
    write_table(figlearn.folder / "table.csv")
    with open(figlearn.folder / "table.csv") as table:
        done = figlearn("learn", "-", "-o", "table.csv", "--force", stdin=table, status=2)
    assert "same file" in done.stderr


def test_outputs_go_where_links_to_nothing_point(figlearn):
    folder, scratch = figlearn.folder, figlearn.folder / "scratch"
    scratch.mkdir()
    write_table(folder / "table.csv")
    (folder / "spec.toml").write_text(spec())
    names = ["edges.csv", "inputs", "model.h5", "out.h5"]
    for name in names:
        (folder / f"{name}.hop").symlink_to(f"scratch/{name}")
        (folder / name).symlink_to(folder / f"{name}.hop")
    figlearn("run", "spec.toml", "-o", "out.h5")
    figlearn("generate", "spec.toml", "-o", "inputs")
    figlearn("learn", "table.csv", "-o", "model.h5", "--edges", "edges.csv", "--method", "correlation")
    assert files_in(scratch) == names and all((folder / name).is_symlink() for name in names)


@pytest.mark.parametrize("target", ["out.h5", "no-folder/out.h5"])
def test_a_link_that_leads_nowhere_is_refused_and_kept(figlearn, target):
    (figlearn.folder / "spec.toml").write_text(spec())
    (figlearn.folder / "out.h5").symlink_to(target)
    assert "out.h5: " in figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert (figlearn.folder / "out.h5").is_symlink()
