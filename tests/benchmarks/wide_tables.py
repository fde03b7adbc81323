"""Five kinds of table with any number of columns, each with its true graph. None needs an n × n matrix."""

import numpy as np
import numpy.typing as npt
import scipy.sparse as sp
from scipy.signal import lfilter

Rows = npt.NDArray[np.float32]
Random = np.random.Generator
Table = tuple[Rows, sp.csr_array]


def graph_of(sources: npt.ArrayLike, targets: npt.ArrayLike, nodes: int) -> sp.csr_array:
    graph = sp.coo_array((np.ones(np.size(sources)), (sources, targets)), (nodes, nodes))
    upper = sp.triu(graph + graph.T, 1) > 0
    return sp.csr_array(upper + upper.T, dtype=np.float32)


def rewired_ring(nodes: int, random: Random) -> sp.csr_array:
    """Of degree 6, with a tenth of the edges sent elsewhere."""
    sources = np.repeat(np.arange(nodes), 3)
    targets = (sources + np.tile([1, 2, 3], nodes)) % nodes
    far = random.integers(nodes, size=len(targets))
    return graph_of(sources, np.where(random.random(len(targets)) < 0.1, far, targets), nodes)


def smooth_signals(graph: sp.csr_array, rows: int, random: Random) -> Rows:
    """Under h = (1 + λ)^−½. With B the incidence matrix, u + Bᵀv has the covariance I + L, and conjugate
    gradients divide it by that."""
    nodes, upper = graph.shape[0], sp.triu(graph, 1).tocoo()
    identity = sp.identity(nodes, np.float32, "csr")
    incidence = identity[upper.row] - identity[upper.col]
    precision = sp.csr_array(identity + incidence.T @ incidence)
    scales = 1 / precision.diagonal()[:, None]
    signals = np.empty((rows, nodes), np.float32)
    for start in range(0, rows, 16):
        count = min(16, rows - start)
        left = random.standard_normal((nodes, count), np.float32)
        left += incidence.T @ random.standard_normal((upper.nnz, count), np.float32)
        x, step, last = 0 * left, 0 * left, np.ones(count, np.float32)
        while (size := np.einsum("ij,ij->j", left, scales * left)).max() > 1e-7 * nodes:
            step = scales * left + size / last * step
            change, last = precision @ step, size
            length = size / np.einsum("ij,ij->j", step, change)
            x += length * step
            left -= length * change
        signals[start:start + count] = x.T
    return signals


def small_world(nodes: int, rows: int, random: Random) -> Table:
    graph = rewired_ring(nodes, random)
    return smooth_signals(graph, rows, random), graph


def hubs(nodes: int, rows: int, random: Random) -> Table:
    """Barabási and Albert's graph, with three edges for each new node."""
    ends = [0, 3, 1, 3, 2, 3]
    for node in range(4, nodes):
        chosen: set[int] = set()
        while len(chosen) < 3:
            chosen.add(ends[random.integers(len(ends))])
        ends += [end for other in sorted(chosen) for end in (other, node)]
    graph = graph_of(ends[::2], ends[1::2], nodes)
    return smooth_signals(graph, rows, random), graph


def in_own_units(signals: Rows, random: Random) -> Rows:
    signals *= 10 ** random.uniform(-2, 2, signals.shape[1]).astype(np.float32)
    return signals


def dag(nodes: int, rows: int, random: Random) -> Table:
    """Each node is a weighted sum of up to three earlier ones, and noise."""
    x = random.standard_normal((nodes, rows), np.float32)
    sources, targets = [], []
    for node in range(1, nodes):
        for parent in np.unique(random.integers(node, size=random.integers(1, 4))):
            x[node] += random.choice([-1, 1]) * random.uniform(0.3, 0.9) * x[parent]
            sources.append(parent)
            targets.append(node)
        x[node] /= x[node].std()
    return in_own_units(np.ascontiguousarray(x.T), random), graph_of(sources, targets, nodes)


def series(nodes: int, rows: int, random: Random) -> Table:
    """The small world with two hidden factors, an autocorrelation of 0.5 and unequal units."""
    x, graph = small_world(nodes, rows, random)
    loadings = 0.7 * x.std() * random.standard_normal((2, nodes), np.float32)
    x += random.standard_normal((rows, 2), np.float32) @ loadings
    return in_own_units(lfilter([1], [1, -0.5], x, axis=0).astype(np.float32), random), graph


def pixels(nodes: int, rows: int, random: Random) -> Table:
    """Grey cuttings of scikit-learn's two photographs, some turned over, against their grid."""
    from sklearn.datasets import load_sample_images

    height = max(k for k in range(1, int(nodes ** 0.5) + 1) if nodes % k == 0)
    width = nodes // height
    photos = [photo.mean(2, dtype=np.float32) for photo in load_sample_images().images]
    views = [photo[::down, ::across] for photo in photos for down in (1, -1) for across in (1, -1)]
    x = np.empty((rows, nodes), np.float32)
    for row in x:
        view = views[random.integers(len(views))]
        top, left = random.integers(view.shape[0] - height + 1), random.integers(view.shape[1] - width + 1)
        row[:] = view[top:top + height, left:left + width].ravel()
    grid = np.arange(nodes).reshape(height, width)
    return x, graph_of(np.r_[grid[:, 1:].ravel(), grid[1:].ravel()],
                       np.r_[grid[:, :-1].ravel(), grid[:-1].ravel()], nodes)


KINDS = {"small world": small_world, "hubs": hubs, "DAG": dag, "series": series, "pixels": pixels}
