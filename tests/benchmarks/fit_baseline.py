"""The speed baseline: `figlearn` written the way the paper describes it, in PyTorch with autograd.

Times one fit of a heat-filtered trial on one core, and prints the result as JSON.

usage: fit_baseline.py NODES ITERATIONS
"""

import json
import os
import resource
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import torch  # noqa: E402  (the thread limits must be set before BLAS loads)
from torch import Tensor, nn  # noqa: E402


def laplacian(weights: Tensor) -> Tensor:
    return torch.diag(weights.sum(0)) - weights


def compose(vectors: Tensor, values: Tensor) -> Tensor:
    return (vectors * values) @ vectors.T


def fit(signals: Tensor, iterations: int) -> Tensor:
    n = signals.shape[1]
    variances, axes = torch.linalg.eigh(torch.cov(signals.T))
    target = compose(axes, variances.clamp(min=0).sqrt())

    widths = [1] + 6 * [30]
    hidden = [m for a, b in zip(widths, widths[1:]) for m in (nn.Linear(a, b), nn.ReLU())]
    response = nn.Sequential(*hidden, nn.Linear(30, 1), nn.Softplus())
    logits = (torch.rand(n, n) - 0.5).requires_grad_()
    filter_steps = torch.optim.SGD(response.parameters(), lr=1e-3)
    graph_steps = torch.optim.Adam([logits], lr=1e-2)

    def step(optimiser: torch.optim.Optimizer, values: Tensor, vectors: Tensor) -> None:
        optimiser.zero_grad()
        (compose(vectors, response(values[:, None])[:, 0]) - target).square().sum().backward()
        optimiser.step()

    for _ in range(iterations):
        upper = torch.sigmoid(logits).triu(1)
        values, vectors = torch.linalg.eigh(laplacian(upper + upper.T))
        for _ in range(3):
            step(filter_steps, values.detach(), vectors.detach())
        step(graph_steps, values, vectors)
    return torch.sigmoid(logits).detach().triu(1)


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
