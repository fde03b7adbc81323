"""usage: groups_measured.py [PART...]

Measures groups, comparisons and the choice of edges, beside nilearn and GGLasso. It writes into the current
folder. The parts are scans, chance, power, lasso and rates.
"""

import contextlib
import io
import itertools
import os
import sys
import time
from pathlib import Path
from typing import Any, Callable, Sequence

import h5py
import numpy as np
import pandas as pd
from gglasso.solver.admm_solver import ADMM_MGL
from nilearn.connectome import ConnectivityMeasure
from numpy.typing import NDArray
from scipy import stats

from harness import PROGRAM, ROOT, output_of, print_table, print_text, sized

Array = NDArray[Any]
Planted = tuple[list[Array], Array, Array]
DATA = Path(os.environ.get("FIGLEARN_REFERENCE_DATA", ""))


def standard(rows: Array) -> Array:
    return np.asarray((rows - rows.mean(axis=0)) / rows.std(axis=0))


def read_scans() -> list[Array]:
    return [standard(pd.read_csv(path).to_numpy()) for path in sorted(DATA.glob("studies/fmri/*"))]


def saved(tables: Sequence[Array]) -> list[str]:
    for k, table in enumerate(tables):
        np.save(f"s{k:02}.npy", table)
    return [f"s{k:02}.npy" for k in range(len(tables))]


def marks(pairs: pd.DataFrame, nodes: int) -> Array:
    """For each pair above the diagonal, whether the frame has it."""
    graph = np.zeros((nodes, nodes), dtype=bool)
    for source, target in zip(pairs["source"], pairs["target"]):
        graph[int(source[1:]), int(target[1:])] = True
    return graph[np.triu_indices(nodes, 1)]


def common_edges(tables: Sequence[Array], *flags: str) -> Array:
    output_of(PROGRAM, "learn", *saved(tables), "-o", "m.h5", "--edges", "e.csv", "--folds", 1, "--force",
              *flags)
    return marks(pd.read_csv("e.csv"), tables[0].shape[1])


def own_strengths(tables: Sequence[Array]) -> Array:
    common_edges(tables, "--method", "correlation")
    with h5py.File("m.h5") as model:
        return np.asarray(model["groups/strength"])


def shrunk_partials(tables: Sequence[Array]) -> Array:
    matrices = ConnectivityMeasure(kind="partial correlation").fit_transform(list(map(standard, tables)))
    return np.array([matrix[np.triu_indices(len(matrix), 1)] for matrix in matrices])


def compared(*arguments: object) -> tuple[pd.DataFrame, float]:
    """The pairs that differ at q = 0.05, and the p of the whole graph."""
    summary = output_of(PROGRAM, "compare", *arguments, "--by", "label", "-o", "d.csv", "--force")
    return pd.read_csv("d.csv").query("q <= 0.05"), float(summary.split("p = ")[1].split()[0])


def compared_tables(files: list[str], labels: Array) -> tuple[pd.DataFrame, float]:
    pd.DataFrame({"file": files, "label": labels.astype(int)}).to_csv("design.csv", index=False)
    return compared(*files, "--design", "design.csv")


def dice(a: Array, b: Array) -> float:
    return float(2 * (a & b).sum() / max(1, a.sum() + b.sum()))


def scans() -> None:
    tables = read_scans()
    graph = np.zeros((116, 116), dtype=bool)
    graph[np.triu_indices(116, 1)] = common_edges(tables)
    left = np.arange(0, 108, 2)
    orders = [np.random.default_rng(seed).permutation(40) for seed in range(sized(3))]
    halves = [dice(*(common_edges([tables[k] for k in half]) for half in np.split(order, 2)))
              for order in orders]
    print_text(f"""The common graph of the 40 scans has {graph.sum()} edges, and links
               {graph[left, left + 1].sum()} of the 54 twin regions. Those of two disjoint halves of the
               subjects agree at a Dice of {', '.join(f'{value:.2f}' for value in halves)}, in random
               splits.""")
    rows = []
    for name, strengths_of in [("figlearn", own_strengths), ("nilearn", shrunk_partials)]:
        first, second = (strengths_of([np.split(table, 2)[k] for table in tables]) for k in range(2))
        alike = np.corrcoef(first, second)[:40, 40:]
        own = np.corrcoef(first - first.mean(axis=0), second - second.mean(axis=0))[:40, 40:]
        known = np.mean([alike.argmax(axis=axis) == np.arange(40) for axis in range(2)])
        rows.append([name, f"{alike.diagonal().mean():.2f}", f"{own.diagonal().mean():.2f}", f"{known:.0%}"])
    print_table("The correlation of a subject's strengths between the two halves of its scan.",
                ["", "as they are", "less the subjects' mean", "subjects identified"], rows)


def chance() -> None:
    random = np.random.default_rng(0)
    files = saved(read_scans())
    answers = pd.read_csv(DATA / "studies/questionnaire.csv.gz")

    def of_answers() -> tuple[pd.DataFrame, float]:
        answers.iloc[:, :25].assign(label=random.permutation(answers["gender"])).to_csv("a.csv", index=False)
        return compared("a.csv")

    rows = []
    trials: dict[str, Callable[[], tuple[pd.DataFrame, float]]] = {
        "scans": lambda: compared_tables(files, random.permutation(40) < 20), "questionnaire": of_answers}
    for name, trial in trials.items():
        start = time.perf_counter()
        found = [trial() for _ in range(sized(200, 2))]
        rows.append([name, f"{np.mean([len(pairs) > 0 for pairs, _ in found]):.1%}",
                     f"{np.mean([p <= 0.05 for _, p in found]):.1%}",
                     f"{(time.perf_counter() - start) / len(found):.1f}"])
    print_table(f"`compare` on one core, over {sized(200, 2)} random relabellings.",
                ["", "any pair at q = 0.05", "whole graph at p = 0.05", "seconds each"], rows)


def planted_in_scans(random: np.random.Generator, tables: list[Array], kind: str) -> Planted:
    labels = random.permutation(40) < 20
    a, b = np.sort(random.permutation(116)[:40].reshape(20, 2)).T
    tables = [table.copy() for table in tables]
    for table in itertools.compress(tables, labels):
        if kind == "mixed":
            table[:, b] += 0.25 * table[:, a]
        else:
            shared = 0.11 * random.normal(size=(len(table), 20))
            table[:, a] += shared
            table[:, b] += shared
    truth = np.zeros((116, 116), dtype=bool)
    truth[a, b] = True
    return tables, labels, truth[np.triu_indices(116, 1)]


def subject(random: np.random.Generator, weights: Array, rows: int, memory: float = 0) -> Array:
    """Rows with a precision matrix of 1.6 I - W, in levels and units of their own."""
    nodes = round((1 + np.sqrt(1 + 8 * len(weights))) / 2)
    links = np.zeros((nodes, nodes))
    links[np.triu_indices(nodes, 1)] = weights
    values, vectors = np.linalg.eigh(1.6 * np.eye(nodes) - links - links.T)
    noise = random.normal(size=(rows, nodes))
    for t in range(1, rows):
        noise[t] = memory * noise[t - 1] + np.sqrt(1 - memory**2) * noise[t]
    signals = noise @ (vectors / np.sqrt(values.clip(0.1))).T
    return np.asarray(random.normal(size=nodes) + signals * np.exp(random.uniform(-0.5, 0.5, nodes)))


def sparse_weights(random: np.random.Generator, pairs: int, share: float) -> Array:
    signs = random.choice([1, -1], pairs, p=[0.7, 0.3])
    return np.asarray((random.random(pairs) < share) * random.uniform(0.15, 0.4, pairs) * signs)


def planted_in_simulation(random: np.random.Generator, rows: int, size: float, memory: float) -> Planted:
    weights = sparse_weights(random, 435, 0.1)
    truth = random.permutation(435) < 10
    labels = np.arange(40) < 20
    own = [weights * np.exp(0.3 * random.normal(size=435)) + size * label * truth for label in labels]
    return [subject(random, one, rows, memory) for one in own], labels, truth


def power() -> None:
    random = np.random.default_rng(1)
    tables = read_scans()
    cases: dict[str, Callable[[], Planted]] = {
        "scans: a region gains a quarter of another": lambda: planted_in_scans(random, tables, "mixed"),
        "scans: two regions gain the same noise": lambda: planted_in_scans(random, tables, "shared"),
        "30 nodes, 60 rows": lambda: planted_in_simulation(random, 60, 0.25, 0),
        "30 nodes, 200 rows": lambda: planted_in_simulation(random, 200, 0.13, 0),
        "30 nodes, 150 rows with a memory of 0.6": lambda: planted_in_simulation(random, 150, 0.2, 0.6),
    }
    rows = []
    for name, plant in cases.items():
        scores = []
        for _ in range(sized(10 if name.startswith("scans") else 40)):
            subjects, labels, truth = plant()
            partials = shrunk_partials(subjects)
            by_t = stats.false_discovery_control(stats.ttest_ind(partials[labels], partials[~labels]).pvalue)
            ours = marks(compared_tables(saved(subjects), labels)[0], subjects[0].shape[1])
            scores.append([share for found in (ours, by_t <= 0.05)
                           for share in (found[truth].mean(), found[~truth].sum() / max(1, found.sum()))])
        rows.append([name, *(f"{mean:.2f}" for mean in np.mean(scores, axis=0))])
    print_table("""Differences planted in 20 of 40 subjects, at q = 0.05. The t-test is on nilearn's partial
                correlations, with Benjamini and Hochberg's adjustment.""",
                ["", "power", "false share", "t-test's power", "its false share"], rows)


def group_lasso_scores(tables: list[Array], truth: Array) -> list[float]:
    """The F1 at each setting. An edge is common if some, half or all of the subjects have it."""
    covariances = np.array([np.corrcoef(table.T) for table in tables])
    count, nodes = covariances.shape[:2]
    start = np.array([np.eye(nodes)] * count)
    scores = []
    for single, joint in itertools.product([0.001, 0.04, 0.09, 0.15], np.geomspace(0.3, 2.9, 15)):
        with contextlib.redirect_stdout(io.StringIO()):
            fit = ADMM_MGL(covariances, single, joint * np.sqrt(count / len(tables[0])), "GGL",
                           start, tol=1e-5, rtol=1e-4)[0]
        votes = (abs(fit["Theta"]) > 1e-6).sum(axis=0)[np.triu_indices(nodes, 1)]
        scores += [dice(votes >= least, truth) for least in (1, count / 2, count)]
    return scores


def lasso() -> None:
    random = np.random.default_rng(2)
    rows = []
    for subjects, length, memory in [(5, 100, 0), (10, 40, 0), (20, 60, 0), (10, 100, 0.6)]:
        ours, theirs = [], []
        for _ in range(sized(5)):
            weights = sparse_weights(random, 435, 0.1)
            own = [weights * np.exp(0.3 * random.normal(size=435)) * (random.random(435) > 0.1)
                   + (weights == 0) * sparse_weights(random, 435, 0.01) for _ in range(subjects)]
            tables = [subject(random, one, length, memory) for one in own]
            ours.append(dice(common_edges(tables), weights != 0))
            theirs.append(group_lasso_scores(tables, weights != 0))
        rows.append([subjects, length, memory, f"{np.mean(ours):.2f}",
                     f"{np.mean(theirs, axis=0).max():.2f}"])
    print_table("""The F1 of the common graph of 30 nodes. Each subject has weights of its own, lacks a
                tenth of the edges, and has about as many others. GGLasso's group lasso has the best of 180
                settings.""",
                ["subjects", "rows each", "memory", "figlearn", "GGLasso"], rows)


def rates() -> None:
    method = '[[method]]\nname = "auto"\nfdr = 0.1\n'
    specs = {"robustness benchmark": (ROOT / "jobs/robustness.toml").read_text().split("[[method]]")[0]}
    for folder in ("outside", "outside-more"):
        specs[folder] = f'[[dataset]]\nsignals = "{DATA / folder}/*/*/signals.csv.gz"\ntruth = "truth.csv"\n'
    rows = []
    for name, spec in list(specs.items())[:sized(3)]:
        Path("spec.toml").write_text(spec + method)
        output_of(PROGRAM, "run", "spec.toml", "-o", "rates.h5", "--force")
        text = output_of(PROGRAM, "table", "rates.h5", "--by", "dataset,signals,graph,filter,method",
                         "--format", "csv", "--scores", "precision,recall,expected_precision")
        trials = pd.read_csv(io.StringIO(text)).query("method != 'chance'")
        has_edges = trials["expected_precision"] > 0
        false = (1 - trials["precision"]) * has_edges
        rows.append([name, len(trials), has_edges.sum(), f"{false.mean():.3f}",
                     f"{false[has_edges].mean():.3f}", f"{false.max():.2f}",
                     f"{trials['recall'].mean():.2f}"])
    print_table("The real share of false edges under `--fdr 0.1`. A table that gets no edges has none.",
                ["", "tables", "with edges", "mean", "mean of those with edges", "worst", "recall"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (scans, chance, power, lasso, rates)}
    if not os.environ.get("FIGLEARN_REFERENCE_DATA"):
        print_text("`FIGLEARN_REFERENCE_DATA` was not set, so only `lasso` is measured.")
        parts = {"lasso": lasso}
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
