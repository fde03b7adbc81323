"""Drawings with matplotlib."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._values import Matrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 30
_BLUE, _GREY, _RED = "#2166ac", "#737373", "#b2182b"


def _axes_or_new(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def _layout(weights: Matrix) -> Matrix:
    """NetworkX's where it is present, and otherwise a circle."""
    angles = np.linspace(0, 2 * np.pi, len(weights), endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    try:
        import networkx

        graph = networkx.from_numpy_array(weights != 0)
        is_simple = len(weights) <= 300 and networkx.is_connected(graph)
        places = networkx.kamada_kawai_layout(graph) if is_simple else networkx.spring_layout(graph, seed=0)
    except ImportError:
        return circle
    return np.array([places[node] for node in graph])


def draw_graph(
    ax: "Axes | None",
    weights: Matrix,
    lagged: NDArray[np.intp],
    nodes: list[Hashable],
    coordinates: Matrix | None,
    axes: list[str],
    labels: bool | None,
) -> "Axes":
    from matplotlib.collections import LineCollection

    ax = _axes_or_new(ax)
    places = _layout(weights) if coordinates is None else coordinates[:, :2]
    for sign, colour, style in [(1, _GREY, "solid"), (-1, _RED, "dashed")]:
        pairs = np.argwhere(np.triu(sign * weights > 0))
        if len(pairs):
            widths = 0.3 + 1.5 * abs(weights[tuple(pairs.T)]) / abs(weights).max()
            lines = LineCollection(list(places[pairs]), colors=colour, linestyles=style, linewidths=widths)
            ax.add_collection(lines)
    for source, target in lagged:
        start, step = places[source], places[target] - places[source]
        colour = _GREY if weights[source, target] > 0 else _RED
        head = {"arrowstyle": "-|>", "mutation_scale": 16, "color": colour, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(start + 0.7 * step), tuple(start + 0.6 * step), arrowprops=head)
    ax.scatter(places[:, 0], places[:, 1], s=min(60, 4000 / len(nodes)), color=_BLUE, zorder=3)
    if len(nodes) <= _MOST_LABELS if labels is None else labels:
        for node, (x, y) in zip(nodes, places, strict=True):
            if np.isfinite(x + y):
                ax.annotate(
                    str(node), (x, y), (5, 5), textcoords="offset points", parse_math=False, usetex=False
                )
    ax.margins(0.1)
    if coordinates is None:
        ax.set_axis_off()
    else:
        is_map = axes[0] == "longitude"
        ax.set_aspect(1 / max(0.2, np.cos(np.radians(np.nanmean(places[:, 1])))) if is_map else 1, "datalim")
        ax.set_xlabel(axes[0], parse_math=False)
        ax.set_ylabel(axes[1], parse_math=False)
    return ax


def draw_filter(ax: "Axes | None", eigenvalues: Matrix, response: Matrix) -> "Axes":
    ax = _axes_or_new(ax)
    ax.plot(eigenvalues, response, marker=".", color=_BLUE)
    ax.set(xlabel="graph frequency λ", ylabel="gain h(λ)")
    ax.set_ylim(bottom=min(0, response.min()))
    return ax
