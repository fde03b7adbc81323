"""A slip in a spec or a command is refused before any work, with its place and the likely fix."""

import subprocess

import pytest
from sweeps import content, files_in, spec

LARGE = 'model = "grid"\nnodes = 10001'
SLIPS = [
    (spec(top="repeat = 2"), 1, 'unknown key "repeat"; did you mean "repeats"?'),
    (spec(top="repeats = 0"), 1, "repeats must be at least 1"),
    (spec(top='repeats = "2"'), 1, "drop the quotes"),
    (spec(top="samples = []"), 1, "samples is an empty list"),
    (spec(top="samples = [\n100,\n1.5]"), 3, "samples must be a whole number"),
    (spec(top="noise = nan"), 1, "noise must be a finite number"),
    (spec(top="seed = 9007199254740993"), 1, "seed must be at least 0 and at most"),
    (spec(top="samples = 1e9", graph='model = "grid"\nnodes = 5000'), 1, "samples = 1000000000 on 5000"),
    (spec(top="repeats = 1e8\nseed = [1, 2]"), 1, "past the limit of 100000000"),
    (spec(top='streams = "paper"', graph='model = "grid"'), 2, "can draw only an unweighted sbm"),
    (spec(graph='model = "smb"'), 3, 'did you mean "sbm"?'),
    (spec(graph='name = "sbm"'), 2, "lacks the key model"),
    (spec(graph='model = "sbm"\npin = 0.2'), 4, 'did you mean "p_in"?'),
    (spec(graph='model = "sbm"\np_in = 1.2'), 4, "p_in must be at least 0 and at most 1, not 1.2"),
    (spec(graph='model = "sbm"\nnodes = 2e6'), 4, "nodes must be at least 2 and at most 1000000"),
    (spec(graph='model = "sbm"\nnodes = 1e5'), 4, "lower p_in and p_out until the mean degree, now 20000"),
    (spec(graph=LARGE + "\nweight_min = 1e-50"), 5, "weight_min must lie between"),
    (spec(graph=LARGE, filter='kind = "normal"'), 5, "is close to this normal filter"),
    (spec(top="groups = [1, 2]", graph=LARGE), 1, "groups is limited to graphs of 10000 nodes"),
    (spec(top="keep = 1", graph=LARGE), 1, "keep is limited to graphs of 4000 nodes"),
    (spec(graph='model = "sbm"\nnodes = 3\nblocks = 5'), 4, "leaves one of the 5 blocks empty"),
    (spec(graph='model = "sbm"\nsizes = [9e5, 9e5]'), 2, "nodes must be at least 2 and at most 1000000"),
    (spec(graph='model = "edge-list"\nfile = "none.csv"'), 4, "none.csv"),
    (spec(filter="kind = heat"), 6, "put text in quotes"),
    (spec(filter="kind = “heat”"), 6, "use straight quotes"),
    (spec(filter='kind = "heat"\nscale = 0,1'), 7, "write decimals with a point"),
    (spec(method='name = "figlearn"\nseed = 1'), 9, "move it to the top of the file"),
    (spec(method='name = "cgl"\n[[method]]\nname = "cgl"\nlabel = "b"'), 11, "label is all that tells"),
    (spec().replace("[[method]]", "[[methods]]"), 7, 'did you mean "method"?'),
    ("", 1, "add a [[graph]] table"),
]


@pytest.mark.parametrize("text, line, fix", SLIPS, ids=[fix for _, _, fix in SLIPS])
def test_a_slip_in_a_spec_names_its_line_and_fix(figlearn, text, line, fix):
    (figlearn.folder / "spec.toml").write_text(text)
    message = figlearn("run", "spec.toml", "-o", "out.h5", status=2).stderr
    assert message.startswith(f"figlearn: spec.toml:{line}: ") and message.count("\n") == 1
    assert fix in message
    assert files_in(figlearn.folder) == ["spec.toml"]


@pytest.mark.parametrize("arguments, fix", [
    ("none.toml -o out.h5", "none.toml"),
    ("spec.toml", "--output is required"),
    ("spec.toml -o missing/out.h5", "missing/out.h5: cannot write"),
    ("spec.toml -o .", "is not a regular file"),
    ("spec.toml -o spec.toml --force", "is the same file"),
    ("spec.toml -o out.h5 --only methd=cgl", 'did you mean "method"?'),
    ("spec.toml -o out.h5 --only nodes=13", "choose from 12"),
    ("spec.toml -o out.h5 --shard 4/4", "I from 0 to N - 1"),
    ("spec.toml -o out.h5 --time-limit soon", "--time-limit soon"),
    ("spec.toml -o out.h5 --threads -1", "--threads must be a whole number"),
    ("spec.toml -o out.h5 --dryrun", 'did you mean "--dry-run"?'),
])
def test_a_slip_in_the_command_is_refused(figlearn, arguments, fix):
    (figlearn.folder / "spec.toml").write_text(spec())
    assert fix in figlearn("run", *arguments.split(), status=2).stderr
    assert files_in(figlearn.folder) == ["spec.toml"]


@pytest.mark.parametrize("slip", ["--only=nodes=1", "--bogus"])
def test_every_rank_ends_with_status_2_and_one_speaks(figlearn, slip):
    (figlearn.folder / "spec.toml").write_text(spec())
    *launcher, program = figlearn.command(ranks=3)
    each_rank = ["sh", "-c", '"$@"; echo "status $?"', "sh", program]
    done = subprocess.run([*launcher, *each_rank, "run", "spec.toml", "-o", "out.h5", slip],
                          cwd=figlearn.folder, capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == ["status 2"] * 3
    assert done.stderr.count("figlearn:") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_spec_saved_on_windows_reads_the_same(figlearn, encoding):
    text = spec(method='name = "cgl-paper"\nlabel = "Laplacien généralisé"')
    (figlearn.folder / "clean.toml").write_text(text)
    (figlearn.folder / "windows.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    for name in ("clean", "windows"):
        figlearn("run", f"{name}.toml", "-o", f"{name}.h5")
    assert content(figlearn.folder / "windows.h5") == content(figlearn.folder / "clean.h5")


@pytest.mark.parametrize("top, graph, refusal", [
    ("seed = [0, 1]", "", "spec.toml:2: seed changes nothing"),
    ("seed = [3, 4]\nnoise = [0, 0.1]\nmemory = 0.5", "", "spec.toml:2: seed changes nothing"),
    ("repeats = 2", "p_in = 1\np_out = 0", "copies of one trial"),
    ("seed = [0, 1]\nnoise = 0.1", "", None),
    ("seed = [0, 1]\nmissing = 0.1", "", None),
    ("seed = 5\nsamples = [50, 60]", "", None),
])
def test_copies_of_a_trial_under_the_papers_draws_are_refused(figlearn, top, graph, refusal):
    text = spec(f'streams = "paper"\n{top}', f'model = "sbm"\nnodes = 12\n{graph}')
    (figlearn.folder / "spec.toml").write_text(text)
    assert (refusal or "") in figlearn("run", "spec.toml", "--dry-run", status=2 if refusal else 0).stderr
