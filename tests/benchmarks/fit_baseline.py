"""Times the fit of baseline.py on one heat-filtered trial of any size, and prints the result as JSON.

usage: fit_baseline.py NODES ITERATIONS
"""

import json
import resource
import sys
import time

from baseline import compose, fit, laplacian  # First, since it limits the threads before BLAS loads.
import torch
from torch import Tensor


def draw_signals(nodes: int) -> Tensor:
    """A draw from the model that bench_fit uses: the paper's up to 70 nodes, and a sparser one beyond."""
    p_in, p_out, count = (nodes / 100, 0.1, 500) if nodes <= 70 else (30 / nodes, 4 / nodes, 2 * nodes)
    block = torch.arange(nodes) < nodes // 2
    chance = torch.where(block[:, None] == block[None, :], p_in, p_out)
    upper = (torch.rand(nodes, nodes) < chance).float().triu(1)
    values, vectors = torch.linalg.eigh(laplacian(upper + upper.T))
    return torch.randn(count, nodes) @ compose(vectors, torch.exp(-0.1 * values))


def seconds_to_fit(signals: Tensor, iterations: int) -> float:
    start = time.process_time()
    fit(signals, iterations)
    return time.process_time() - start


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    nodes, iterations = map(int, sys.argv[1:])
    torch.set_num_threads(1)
    torch.manual_seed(0)
    signals = draw_signals(nodes)
    seconds_to_fit(signals[:, :10], 3)  # PyTorch's first calls are slow, which a sweep would not feel.
    setup, seconds = seconds_to_fit(signals, 0), seconds_to_fit(signals, iterations)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"setup": setup, "seconds": seconds, "peak_kib": peak}))


if __name__ == "__main__":
    main()
