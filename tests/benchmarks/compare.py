"""usage: compare.py BASELINE PROGRAM [NODES...]

Prints each method's time in PROGRAM as a ratio to that in BASELINE, another build of figlearn, at 48 and
500 nodes by default. The two take turns on the same trials, and each trial counts with its best time.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

METHODS = ["figlearn-plus", "figlearn", "figlearn-known-filter", "figlearn-known-graph", "cgl", "smooth",
           "glasso", "templates", "correlation", "gsi", "cgl-paper", "gsi-paper"]
# On large graphs these do a part of their usual work, of the same kind.
SHORTER = {"figlearn": "iterations = 200", "figlearn-known-filter": "iterations = 200",
           "smooth": "penalties = [1]", "glasso": "penalties = [0.3]",
           "templates": 'penalties = [0.1]\ntrend = "falling"', "gsi": "refits = 0"}


def spec(method: str, nodes: int) -> str:
    is_large = nodes > 100
    return f"""repeats = {1 if is_large else 3}
samples = {max(500, 4 * nodes)}
[[graph]]
model = "watts-strogatz"
nodes = {nodes}
[[filter]]
kind = {["heat"] if is_large else ["heat", "highpass"]}
[[method]]
name = "{method}"
{SHORTER.get(method, "") if is_large else ""}
"""


def seconds(program: str, folder: Path) -> list[float]:
    subprocess.run([program, "run", folder / "spec.toml", "-o", folder / "out.h5", "--force"], check=True,
                   capture_output=True)
    with h5py.File(folder / "out.h5") as results:
        return list(results["trials/seconds"])


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for nodes in map(int, sys.argv[3:] or ["48", "500"]):
            for method in METHODS:
                Path(folder, "spec.toml").write_text(spec(method, nodes))
                turns = [[seconds(program, Path(folder)) for program in sys.argv[1:3]]
                         for _ in range(2 if nodes > 100 else 5)]
                before, after = np.min(turns, axis=0).mean(axis=1)
                print(f"{nodes:5} nodes  {method:22} {before:8.4f} s {after:8.4f} s {after / before:6.2f}",
                      flush=True)


if __name__ == "__main__":
    main()
