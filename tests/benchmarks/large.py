"""Two baselines on many nodes, beside R's huge and scikit-learn."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
from harness import PROGRAM, QUICK, output_of, print_table, sized

HUGE = Path(__file__).with_name("large_huge.R")
PENALTIES = [0.8, 0.63, 0.49, 0.38, 0.3]
SPEC = """repeats = 1\nsamples = 2000\n[[graph]]\nmodel = "watts-strogatz"\nnodes = {nodes}
[[filter]]\nkind = "power"\nexponent = -0.5
[[method]]\n{method}"""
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


def write_spec(nodes: int, method: str) -> None:
    Path("spec.toml").write_text(SPEC.format(nodes=nodes, method=method))


def draw() -> None:
    output_of(PROGRAM, "generate", "spec.toml", "-o", "drawn")
    next(Path("drawn").glob("*-signals.csv")).replace("signals.csv")
    shutil.rmtree("drawn")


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
    print_table(f"""The seconds of the graphical lasso, for 2,000 rows under h = (1 + λ)^−½ on a small world
                of mean degree 6, with the penalties {PENALTIES} and
                a tolerance of 10⁻⁴. Ours holds its optimality conditions to that, and in brackets is how far
                a peer's last solution violates them. The peers give only the path. Ours also judges each
                solution, and with the *rule* picks signs and thresholds.""",
                ["nodes", "`glasso`", "with the rule", "`huge`", "scikit-learn"],
                map(glasso, [40] if QUICK else [100, 500, 1000]))
    nodes = sized(1000, 40)
    print_table(f"`correlation` on the small world of {nodes:,} nodes:", ["", "seconds", "over the reading"],
                correlation(nodes))
