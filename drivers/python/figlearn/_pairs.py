"""A sparse model's list of pairs, and the matrices that it stands for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._values import Matrix

#: The most nodes of an n × n array, as in the program.
MOST_DENSE_NODES = 10_000


def refuse_wide(nodes: int, what: str, advice: str = "") -> None:
    if nodes > MOST_DENSE_NODES:
        raise ValueError(f"{what} takes up to {MOST_DENSE_NODES} nodes, and there are {nodes}{advice}")


def listed_pairs(weights: Any, adjacency: Any, nodes: int, name: str) -> Matrix:
    """A row for each pair with a weight or an edge, in order: its ends, its weight, and 1 for an edge."""
    import scipy.sparse

    weights, adjacency = (scipy.sparse.csr_array(one, dtype=np.float64) for one in (weights, adjacency))
    for matrix in (weights, adjacency):
        if matrix.shape != (nodes, nodes) or not np.isfinite(matrix.data).all():
            raise ValueError(
                f"{name} must be {nodes} × {nodes} finite numbers, and has the shape {matrix.shape}"
            )
    weights, adjacency = weights.maximum(weights.T), abs(adjacency) + abs(adjacency.T)
    i, j = scipy.sparse.triu(abs(weights) + adjacency, 1).tocsr().sorted_indices().nonzero()
    if len(i) == 0:
        return np.zeros((0, 4))
    return np.column_stack([i, j, np.ravel(weights[i, j]), np.ravel(adjacency[i, j]) != 0])


class Pairs:
    """Each matrix is a `scipy.sparse.csr_array`, or else a NumPy array."""

    def __init__(self, rows: Matrix, nodes: int) -> None:
        self._ends = rows[:, :2].T.astype(np.int32)
        self._weights, self._is_edge, self._strengths, *self._lags = rows[:, 2:].T.astype(np.float32)
        self._nodes = nodes

    def weights(self, is_sparse: bool) -> Any:
        return self._symmetric(self._weights, is_sparse)

    def edge_weights(self, is_sparse: bool) -> Any:
        return self._symmetric(self._weights * self._is_edge, is_sparse)

    def adjacency(self, is_sparse: bool) -> Any:
        return self._symmetric(self._is_edge, is_sparse)

    def strengths(self, is_sparse: bool) -> Any:
        return self._symmetric(self._strengths * self._is_edge, is_sparse)

    def lags(self, is_sparse: bool) -> Any:
        return self._matrix((self._lags * self._is_edge).astype(np.int64).ravel(), is_sparse)

    def eigenvalues(self, nodes: NDArray[np.int64]) -> Matrix:
        """Of the Laplacian of the edges among these nodes, ascending."""
        laplacian = -self.edge_weights(False)[np.ix_(nodes, nodes)]
        np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
        return np.asarray(np.linalg.eigvalsh(laplacian).clip(0))

    def _symmetric(self, values: NDArray[Any], is_sparse: bool) -> Any:
        return self._matrix(np.tile(values.astype(np.float64), 2), is_sparse)

    def _matrix(self, values: NDArray[Any], is_sparse: bool) -> Any:
        """`values` holds each pair's entry above the diagonal, and then each one's below it."""
        is_kept = values != 0
        places = tuple(np.hstack([self._ends, self._ends[::-1]])[:, is_kept])
        shape = (self._nodes, self._nodes)
        if is_sparse:
            import scipy.sparse

            return scipy.sparse.csr_array((values[is_kept], places), shape=shape)
        matrix = np.zeros(shape, values.dtype)
        matrix[places] = values[is_kept]
        return matrix
