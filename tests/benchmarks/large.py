"""`learn` and two baselines on thousands of nodes, beside R's huge and scikit-learn."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
from harness import PROGRAM, QUICK, output_of, peak_megabytes, print_table, print_text, sized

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
    rho = float(penalty) * abs(numpy.triu(correlation, 1)).max()
    precision = sklearn.covariance.graphical_lasso(correlation, rho)[1]
print(time.perf_counter() - start)
precision.tofile("precision.bin")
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


def fit_seconds(nodes: int, method: str) -> float:
    write_spec(nodes, method=method)
    on_one_core(PROGRAM, "run", "spec.toml", "-o", "trial.h5", "--force")
    with h5py.File("trial.h5") as results:
        return float(results["trials/seconds"][0])


def violation() -> float:
    """Of the optimality conditions off the diagonal, by a peer's solution at the last penalty."""
    correlation = np.corrcoef(np.loadtxt("signals.csv", delimiter=",", skiprows=1).T)
    precision = np.fromfile("precision.bin").reshape(correlation.shape)
    pairs = np.triu_indices_from(correlation, 1)
    gaps, signs = (np.linalg.inv(precision) - correlation)[pairs], np.sign(precision[pairs])
    rho = PENALTIES[-1] * abs(correlation[pairs]).max()
    return float(np.where(signs == 0, abs(gaps) - rho, abs(gaps - rho * signs)).max())


def glasso(nodes: int) -> list[object]:
    method = f'name = "glasso"\npenalties = {PENALTIES}\n'
    ours = [fit_seconds(nodes, method + more) for more in ('threshold = 1e-9\nsign = "positive"', "")]
    draw()
    path = ",".join(map(str, PENALTIES))
    peers = (("Rscript", HUGE, "signals.csv", "precision.bin", path),
             (sys.executable, "-c", SCIKIT_LEARN, path))
    return [nodes, *(f"{seconds:.3f}" for seconds in ours),
            *(f"{float(on_one_core(*peer)):.3f} ({violation():.0e})" for peer in peers)]


def correlation(nodes: int) -> list[list[object]]:
    fits = [fit_seconds(nodes, 'name = "correlation"\n' + more)
            for more in ('threshold = 0.1\nsign = "positive"', "")]
    draw()
    command = [str(PROGRAM), "learn", "signals.csv", "-o", "model.h5", "--force", "--method", "correlation"]
    with subprocess.Popen([*command, "--threads", "1"], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        stages = [time.monotonic() for _ in process.stderr]
    reading = stages[1] - stages[0]
    names = ["reading, with the covariance", "a fit with a given threshold and sign", "a fit by the rule",
             "`learn`, with its filter and its tuning"]
    return [[name, f"{seconds:.2f}", f"{seconds / reading:.1f}"]
            for name, seconds in zip(names, [reading, *fits, time.monotonic() - stages[0]], strict=True)]


def section() -> None:
    sizes = [40] if QUICK else [500, 1000, 2000]
    kinds = [("small world", SMALL_WORLD, 0.0), ("hubs", HUBS, 0.0), ("memory 0.8", SMALL_WORLD, 0.8)]
    cases = [(title, nodes, graph, memory) for title, graph, memory in kinds for nodes in sizes]
    print_table("""Seconds from the file to the model on one core, and F1, for 2,000 rows under
                h = (1 + λ)^−½ on a graph of mean degree 6. `learn` has no options, and also tunes its
                imputation. `huge` runs the graphical lasso and picks by EBIC, on the same BLAS and without
                its forced garbage collections; its short path has five penalties, down to 0.3. In brackets is
                our time over its time.""",
                ["", "nodes", "`learn`", "peak MB", "`huge`, defaults", "`huge`, short path"],
                (compare(*case) for case in cases))
    write_spec(sizes[-1])
    draw()
    one, two = np.median([[learn(threads)[0] for threads in (1, 2)] for _ in range(sized(5))], axis=0)
    most = 50 if QUICK else 5000
    write_spec(most)
    draw()
    seconds, peak, f1 = learn(threads=2)
    print_text(f"""On the small world of {sizes[-1]:,} nodes, two threads are {one / two:.2f}× as fast as one
               (medians of five, in turns). With two, {most:,} nodes take {seconds:.0f} s and {peak:,} MB, for
               an F1 of {f1}.""")
    print_table(f"""The seconds of the graphical lasso on the small world, with the penalties {PENALTIES} and
                a tolerance of 10⁻⁴. Ours holds its optimality conditions to that, and in brackets is how far
                a peer's last solution violates them. The peers give only the path. Ours also judges each
                solution, and with the *rule* picks signs and thresholds.""",
                ["nodes", "`glasso`", "with the rule", "`huge`", "scikit-learn"],
                map(glasso, [40] if QUICK else [100, 500, 1000]))
    nodes = sized(1000, 40)
    print_table(f"`correlation` on the small world of {nodes:,} nodes:", ["", "seconds", "over the reading"],
                correlation(nodes))
