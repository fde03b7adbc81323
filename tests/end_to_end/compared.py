"""A sweep over data sets whose methods are one small script, so that a test knows who is better."""

import json

import numpy as np

NODES = 8
RING = np.roll(np.eye(NODES), 1, axis=0) + np.roll(np.eye(NODES), -1, axis=0)
ODD_GROUP = "=<b>_$x|"
GROUPS = {"a": 6, "b": 3, ODD_GROUP: 1}

# The ring plus noise, which depends on the rows. `flaky` fails on a third of the inputs; only `sharp`
# expects a precision, and not always.
GUESS = """
NR == 2 { first = int(1e6 * ($1 < 0 ? -$1 : $1)); n = NF }
END {
    if (name == "flaky" && first % 3 == 0) exit 1
    srand(first + 100 * noise)
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) {
        weight = i < j ? (j - i == 1 || j - i == n - 1) + noise * (rand() - 0.5) : -9
        printf "%.1f%s", weight, (j < n - 1 ? "," : "\\n") > weights
        printf "%d%s", (weight > 0.5), (j < n - 1 ? "," : "\\n") > adjacency
    }
    if (name == "sharp" && first % 4) print 0.5 + first % 50 / 100 > expected
}"""


def method(name, noise):
    variables = [f"name={name}", f"noise={noise}", "weights={weights}", "adjacency={adjacency}",
                 "expected={expected_precision}"]
    flags = [word for text in variables for word in ("-v", text)]
    command = ["awk", "-F,", *flags, "-f", "guess.awk", "{signals}"]
    return f'[[method]]\nname = "command"\nlabel = "{name}"\ncommand = {json.dumps(command)}\n'


METHODS = method("blunt", 4) + method("sharp", 1.3) + method("flaky", 2)
# The first data set of group a has six more trials than the others, on runs of its rows.
DATASETS = """
[[dataset]]
signals = "data/*/*/signals.csv"
truth = "truth.csv"
[[dataset]]
signals = "data/*/a0/signals.csv"
truth = "truth.csv"
rows = [20, 30]
repeats = 3
"""
SIMULATIONS = f"""
[[graph]]
model = ["sbm", "dag"]
nodes = {NODES}
[[filter]]
kind = "heat"
[[signals]]
label = "clean"
[[signals]]
label = "half hidden"
hidden = 0.5
[[method]]
name = "gsi"
"""


def run_sweeps(program):
    """Makes sets.h5, of data sets alone, and mixed.h5, with simulations and a method for those alone."""
    random = np.random.default_rng(0)
    names = [f"n{k}" for k in range(NODES)]
    for group, count in GROUPS.items():
        for k in range(count):
            folder = program.folder / "data" / group / f"{group[0]}{k}"
            folder.mkdir(parents=True)
            values = random.normal(size=(40, NODES)) @ (np.eye(NODES) + 0.3 * RING)
            np.savetxt(folder / "signals.csv", values, delimiter=",", header=",".join(names), comments="")
            edges = "".join(f"{names[k - 1]},{names[k]}\n" for k in range(NODES))
            (folder / "truth.csv").write_text("source,target\n" + edges)
    (program.folder / "guess.awk").write_text(GUESS)
    draws = "repeats = 2\nsamples = 40\nseed = [0, 1]"
    for name, top, rest in [("sets", "", ""), ("mixed", draws, SIMULATIONS)]:
        (program.folder / f"{name}.toml").write_text(f"keep = 1\n{top}\n{DATASETS}{METHODS}{rest}")
        program("run", f"{name}.toml", "-o", f"{name}.h5", status=1)
