"""`learn` and two baselines on thousands of nodes, beside R's huge and scikit-learn."""

import shutil
import sys
import time
from pathlib import Path

import h5py
import numpy as np
from harness import PROGRAM, QUICK, output_of, peak_megabytes, print_table, print_text

HUGE = Path(__file__).with_name("large_huge.R")
PENALTIES = [0.8, 0.63, 0.49, 0.38, 0.3]
SPEC = """repeats = 1\nsamples = 2000\nmemory = {memory}
[[graph]]\n{graph}\nnodes = {nodes}
[[filter]]\nkind = "power"\nexponent = -0.5
[[method]]\n{method}"""
SMALL_WORLD = 'model = "watts-strogatz"'
HUBS = 'model = "barabasi-albert"\nlinks = 3'
SCIKIT_LEARN = """
import sys, time, numpy, sklearn.covariance
correlation = numpy.corrcoef(numpy.loadtxt("signals.csv", delimiter=",", skiprows=1).T)
start = time.perf_counter()
for penalty in sys.argv[1].split(","):
    sklearn.covariance.graphical_lasso(correlation, float(penalty) * abs(numpy.triu(correlation, 1)).max())
print(time.perf_counter() - start)
"""


def on_one_core(*command: object) -> str:
    return output_of(*command, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def write_spec(nodes: int, graph: str = SMALL_WORLD, memory: float = 0,
               method: str = 'name = "auto"') -> None:
    Path("spec.toml").write_text(SPEC.format(nodes=nodes, graph=graph, memory=memory, method=method))


def draw() -> None:
    output_of(PROGRAM, "generate", "spec.toml", "-o", "drawn")
    for part in ("signals", "graph"):
        next(Path("drawn").glob(f"*-{part}.csv")).replace(f"{part}.csv")
    shutil.rmtree("drawn")


def f1_of(edges: bytes) -> str:
    truth = np.loadtxt("graph.csv", np.uint8, delimiter=",", skiprows=1).ravel() > 0
    found = np.frombuffer(edges, np.uint8) > 0
    return f"{2 * (truth & found).sum() / (truth.sum() + found.sum()):.3f}"


def learn(threads: int) -> tuple[float, int, str]:
    start = time.monotonic()
    peak = peak_megabytes(PROGRAM, "learn", "signals.csv", "-o", "model.h5", "--force", "--threads", threads)
    seconds = time.monotonic() - start
    with h5py.File("model.h5") as model:
        return seconds, peak, f1_of(model["adjacency"][:].astype(np.uint8).tobytes())


def huge(path: str, ours: float) -> str:
    seconds = float(on_one_core("Rscript", HUGE, "signals.csv", "huge.bin", path))
    return f"{seconds:.1f} ({ours / seconds:.2f}), {f1_of(Path('huge.bin').read_bytes())}"


def compare(title: str, nodes: int, graph: str, memory: float) -> list[object]:
    write_spec(nodes, graph, memory)
    draw()
    seconds, peak, f1 = learn(threads=1)
    return [title, nodes, f"{seconds:.1f}, {f1}", peak, huge("defaults", seconds), huge("short", seconds)]


def fit_seconds(nodes: int, method: str) -> str:
    write_spec(nodes, method=method)
    on_one_core(PROGRAM, "run", "spec.toml", "-o", "trial.h5", "--force")
    with h5py.File("trial.h5") as results:
        return f"{results['trials/seconds'][0]:.2f}"


def baselines(nodes: int) -> list[object]:
    glasso = f'name = "glasso"\npenalties = {PENALTIES}\n'
    ours = [fit_seconds(nodes, glasso + more) for more in ('threshold = 1e-9\nsign = "positive"', "")]
    draw()
    path = ",".join(map(str, PENALTIES))
    peers = [on_one_core("Rscript", HUGE, "signals.csv", "", path),
             on_one_core(sys.executable, "-c", SCIKIT_LEARN, path)]
    return [nodes, *ours, *(f"{float(one):.2f}" for one in peers), fit_seconds(nodes, 'name = "correlation"')]


def section() -> None:
    sizes = [40] if QUICK else [500, 1000, 2000]
    cases = [("small world", n, SMALL_WORLD, 0.0) for n in sizes]
    cases += [("hubs", n, HUBS, 0.0) for n in sizes[:2]]
    cases += [("memory 0.8", n, SMALL_WORLD, 0.8) for n in sizes[:2]]
    print_table("""Seconds from the file to the model on one core, and F1, for 2,000 rows under
                h = (1 + λ)^−½ on a graph of mean degree 6. `learn` has no options, and also tunes its
                imputation. `huge` runs the graphical lasso and picks by EBIC, on the same BLAS and without
                its
                forced garbage collections; its short path has five penalties, down to 0.3. In brackets is
                our time over its time.""",
                ["", "nodes", "`learn`", "peak MB", "`huge`, defaults", "`huge`, short path"],
                (compare(*case) for case in cases))
    write_spec(sizes[-1])
    draw()
    one, two = (learn(threads)[0] for threads in (1, 2))
    most = 50 if QUICK else 5000
    write_spec(most)
    draw()
    seconds, peak, f1 = learn(threads=2)
    print_text(f"""On the small world of {sizes[-1]:,} nodes, two threads are {one / two:.2f}× as fast as one.
               With two, {most:,} nodes take {seconds:.0f} s and {peak:,} MB, for an F1 of {f1}.""")
    print_table(f"""The seconds of a fit on the small world. The graphical lasso has the penalties {PENALTIES}
                and a tolerance of 10⁻⁴, which each package measures in its own way. The peers give only the
                path. Ours also judges each solution, and with the *rule* picks signs and thresholds.""",
                ["nodes", "`glasso`", "with the rule", "`huge`", "scikit-learn", "`correlation`"],
                map(baselines, [40] if QUICK else [100, 500, 1000]))
