"""Scores auto on signals that break the model in up to three ways and on independent columns; times it."""

from itertools import combinations
from pathlib import Path
from typing import Callable

import h5py
import numpy as np
import numpy.typing as npt
from harness import PROGRAM, output_of, print_table, print_text, sized
from scipy.signal import lfilter

Array = npt.NDArray[np.float64]

BREAKS = {"gains": 1.2, "memory": 0.9, "tails": 3, "factors": 2, "wild": 0.003, "skew": 1, "negated": 0.5,
          "hidden": 0.2}
MATRICES = ("weights", "true_weights")
INDEPENDENT: dict[str, Callable[[Array], Array]] = {
    "equal units": lambda z: z,
    "unequal units": lambda z: z * np.geomspace(0.1, 10, z.shape[1]),
    "skewed": np.exp,
    "memory of 0.9": lambda z: np.asarray(lfilter([1], [1, -0.9], z, axis=0)),
    "random walks": lambda z: z.cumsum(0),
}


def run(name: str, spec: str) -> h5py.File:
    Path(f"{name}.toml").write_text(spec)
    output_of(PROGRAM, "run", f"{name}.toml", "-o", f"{name}.h5")
    return h5py.File(f"{name}.h5")


def broken_signals(breaks: tuple[str, ...]) -> str:
    return "[[signals]]\n" + "".join(f"{name} = {BREAKS[name]}\n" for name in breaks)


def calibration_error(kept: h5py.Group) -> float:
    """Over all pairs, in ten bins."""
    pairs = [np.stack([trial[name][:][np.triu_indices(len(trial[name]), 1)] for name in MATRICES])
             for trial in kept.values()]
    probabilities, truth = np.hstack(pairs)
    bins = (10 * probabilities).astype(int).clip(0, 9)
    return float(abs(np.bincount(bins, probabilities - (truth > 0))).sum() / len(bins))


def broken_models() -> None:
    repeats = sized(3)
    sets = [*combinations(BREAKS, 1), *list(combinations(BREAKS, 3))[:sized(56, 2)]]
    results = run("broken", f"""seed = 2020\nrepeats = {repeats}\nkeep = {repeats}\nsamples = 1000
        [[graph]]\nmodel = "erdos-renyi"\nnodes = 40\np = 0.1
        [[filter]]\nkind = ["heat", "frequency-shifting", "diffusion"]
        [[method]]\nname = "auto"\n{"".join(map(broken_signals, sets))}""")
    trials = results["trials"]
    f1 = trials["f1"][:]
    means = {breaks: f1[np.all([(trials[name][:] != 0) == (name in breaks) for name in BREAKS], 0)].mean()
             for breaks in sets}
    rows = []
    for count, label in (1, "one break"), (3, "three breaks"):
        of_count = {breaks: mean for breaks, mean in means.items() if len(breaks) == count}
        worst = min(of_count, key=of_count.__getitem__)
        rows.append([label, len(of_count), f"{np.mean(list(of_count.values())):.3f}",
                     f"{of_count[worst]:.3f}", ", ".join(worst)])
    print_table(f"""F1 on the graphs and filters of [the robustness benchmark](robustness.md), with each of
                {", ".join(f"`{name} = {size}`" for name, size in BREAKS.items())}, alone and in threes. A
                condition is the mean of {3 * repeats} trials.""",
                ["", "conditions", "mean", "worst", "which is"], rows)
    print_text(f"""The calibration error over all those trials is {calibration_error(results["kept"]):.4f}. It
               expects a precision of {np.nanmean(trials["expected_precision"]):.3f}, and has
               {np.mean(trials["precision"]):.3f}.""")


def independent_columns() -> None:
    random = np.random.default_rng(2020)
    count = sized(40, 2)
    shapes = [(100, 30), (300, 12), (1000, 40)]
    Path("truth.csv").write_text("source,target\n0,1\n")
    rows = []
    for kind, (label, make) in enumerate(INDEPENDENT.items()):
        row = [label]
        for shape in shapes:
            name = f"independent-{kind}-{shape[0]}"
            for table in range(count):
                np.save(f"{name}-{table}.npy", make(random.standard_normal(shape)))
            results = run(name, f"""[[dataset]]\nsignals = "{name}-*.npy"\ntruth = "truth.csv"
                          [[method]]\nname = "auto"\n""")
            row.append(str(np.isnan(results["trials/expected_precision"][:]).sum()))
            assert set(results["trials/status"].asstr()[:]) == {"ok"}
        rows.append(row)
    print_table(f"Of {count} tables of independent columns, those that give no edge:",
                ["", *(f"{length} × {width}" for length, width in shapes)], rows)


def times() -> None:
    conditions = [(), ("gains",), ("memory", "skew", "wild")]
    results = run("times", f"""repeats = {sized(4)}\nsamples = [200, 1000, 5000]
        [[graph]]\nmodel = "erdos-renyi"\nnodes = 48
        [[filter]]\nkind = ["heat", "frequency-shifting", "diffusion"]
        [[method]]\nname = ["auto", "figlearn-plus"]\n{"".join(map(broken_signals, conditions))}""")
    trials = results["trials"]
    seconds, samples, is_auto = trials["seconds"][:], trials["samples"][:], trials["method"][:] == b"auto"
    rows = []
    for breaks in conditions:
        chosen = np.all([(trials[name][:] != 0) == (name in breaks) for name in BREAKS], 0)
        cells = [chosen & (samples == count) for count in np.unique(samples)]
        ratios = [seconds[cell & is_auto].sum() / seconds[cell & ~is_auto].sum() for cell in cells]
        rows.append([", ".join(breaks) or "none", *(f"{ratio:.2f}" for ratio in ratios)])
    print_table("The time of a fit on 48 nodes, over that of `figlearn-plus` on the same signals:",
                ["breaks", *(f"{count:.0f} signals" for count in np.unique(samples))], rows)


def section() -> None:
    broken_models()
    independent_columns()
    times()
