"""What the Python package adds to the C++ library's time, and whether its memory grows."""

from statistics import median

from harness import BUILD, bench, output_of, print_table, print_text, sized

DRAW = "import figlearn; figlearn.simulate(nodes=100, samples=1000).signals.tofile('signals')"
FITS = """
import sys, time, figlearn, numpy
signals, learner = numpy.fromfile("signals").reshape(-1, 100), figlearn.GraphLearner(sys.argv[1])
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    learner.fit(signals)
    print(time.perf_counter() - start)
"""
IMPORT = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"
MEMORY = """
import sys, figlearn, psutil
signals, caller = figlearn.simulate(nodes=12, samples=200, missing=0.05).signals, psutil.Process()
for fits in (int(sys.argv[1]) // 10, int(sys.argv[1])):
    for _ in range(fits):
        figlearn.Imputer().fit_transform(signals)
    for process in (caller, *caller.children()):
        print(process.memory_info().rss / 1e6)
"""


def numbers_from(script: str, *arguments: object) -> list[float]:
    printed = output_of(BUILD / "python/bin/python", "-c", script, *arguments, OMP_NUM_THREADS="1",
                        PYTHONPATH=str(BUILD / "wheel/unpacked"), PYTHONPYCACHEPREFIX="")
    return [float(word) for word in printed.split()]


def fit_times(method: str) -> list[str]:
    library, python, first = [], [], []
    for _ in range(sized(5)):
        printed = output_of(bench("library"), "signals", 100, method, 4, OMP_NUM_THREADS="1")
        library += [float(word) for word in printed.split()[1:]]
        seconds = numbers_from(FITS, method, 4)
        python += seconds[1:]
        first.append(seconds[0] - median(seconds[1:]))
    return [f"`{method}`", f"{min(library):.3f}", f"{min(python):.3f}", f"{min(python) / min(library):.2f}",
            f"{median(first):.2f}"]


def section() -> None:
    numbers_from(DRAW)
    print_table("""The seconds of a fit to 1,000 rows of 100 nodes on one core, the best of 15 in turns. A
                process's first fit also starts the helper process and MPI.""",
                ["method", "C++ library", "Python", "ratio", "more for the first"],
                map(fit_times, ["auto", "figlearn-plus"]))
    statements = ["import figlearn", "from figlearn import simulate", "from figlearn import GraphLearner",
                  "import sklearn.base"]
    print_table("""The median seconds of an import in a new process. The estimators load scikit-learn where
                it is installed, as it is here.""", ["statement", "seconds"],
                ([f"`{one}`", f"{median(numbers_from(IMPORT.format(one))[0] for _ in range(5)):.3f}"]
                 for one in statements))
    fits = sized(1000, 10)
    caller, helper, caller_after, helper_after = numbers_from(MEMORY, fits)
    print_text(f"""Over {fits:,} fits and fills of 200 rows of 12 nodes, after {fits // 10} to warm up,
               Python's resident memory goes from {caller:.1f} to {caller_after:.1f} MB, and its helper's from
               {helper:.1f} to {helper_after:.1f} MB.""")
