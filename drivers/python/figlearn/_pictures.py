"""Drawings with matplotlib."""

import dataclasses
import numbers
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._messages import some_of
from ._values import Matrix, is_a

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS, _NAMED_HUBS = 30, 8
_BLUE, _INK, _GREY, _RED = "#2166ac", "#39424e", "#a9b0ba", "#b2182b"
# For colour-blind readers, as on the program's pages.
_PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#882255", "#999933", "#332288"]
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


@dataclasses.dataclass
class GraphPicture:
    nodes: list[Hashable]
    #: Signed, and 0 where there is no edge.
    strengths: Matrix
    #: What the key calls them.
    measure: str
    #: Of positive edges, which are else dark grey.
    is_blue: bool = False
    lags: NDArray[np.int64] | None = None
    communities: NDArray[np.int64] | None = None
    coordinates: Matrix | None = None
    axes: list[str] = dataclasses.field(default_factory=list)


def _axes_or_new(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def _layout(picture: GraphPicture) -> Matrix:
    """NetworkX's where it is present and the graph is no mere handful of pairs, and otherwise a circle."""
    sizes = abs(picture.strengths)
    count = len(sizes)
    ranks = (
        np.arange(count)
        if picture.communities is None
        else picture.communities.argsort(kind="stable").argsort()
    )
    circle = np.column_stack([np.sin(2 * np.pi * ranks / count), np.cos(2 * np.pi * ranks / count)])
    if picture.communities is None or not sizes.any():
        return circle
    try:
        import networkx

        graph = networkx.from_numpy_array(sizes != 0)
        if count <= 300 and graph.number_of_edges() <= 2 * count and networkx.is_connected(graph):
            places = networkx.kamada_kawai_layout(graph)
        else:
            # A faint pull between all nodes keeps the parts that no edge joins in sight.
            pulls = sizes / sizes.max() + (0.3 / count if count <= 300 else 0)
            places = networkx.spring_layout(
                networkx.from_numpy_array(pulls), seed=0, iterations=200 if count <= 300 else 50
            )
    except ImportError:
        return circle
    return np.array([places[node] for node in graph])


def _of_each_node(given: Any, nodes: list[Hashable], name: str) -> list[Any]:
    if is_a(given, "pandas", "DataFrame"):
        given = dict(zip(given.index, given.to_numpy(), strict=True))
    if isinstance(given, Mapping) or is_a(given, "pandas", "Series"):
        by_text = {str(node): value for node, value in given.items()}
        if absent := [node for node in nodes if str(node) not in by_text]:
            raise ValueError(f"{name} lacks {some_of(absent)}")
        return [by_text[str(node)] for node in nodes]
    values = [given] * len(nodes) if isinstance(given, str | numbers.Real) else list(given)
    if len(values) != len(nodes):
        raise ValueError(f"{name} has {len(values)} values for {len(nodes)} nodes")
    return values


def _node_colours(picture: GraphPicture, given: Any) -> tuple[list[Any], dict[str, str]]:
    """Colours or numbers, and the colour of each category for the key."""
    from matplotlib.colors import is_color_like

    if given is None:
        if picture.communities is None:
            return [_INK] * len(picture.nodes), {}
        is_shown = (picture.communities < len(_PALETTE)) & picture.strengths.any(axis=0)
        return [
            _PALETTE[k] if shown else _GREY for k, shown in zip(picture.communities, is_shown, strict=True)
        ], {}
    values = _of_each_node(given, picture.nodes, "colors")
    # "C" and "1" are colours to matplotlib, but more likely categories.
    if all(isinstance(value, numbers.Real) for value in values) or all(
        is_color_like(value) and (len(value) > 1 or value in "bgrcmykw") for value in values
    ):
        return values, {}
    names = dict.fromkeys(map(str, values))
    key = {name: _PALETTE[k] if k < len(_PALETTE) else _GREY for k, name in enumerate(names)}
    return [key[str(value)] for value in values], key


def _draw_edges(ax: "Axes", picture: GraphPicture, places: Matrix) -> list[Any]:
    """Returns the key's entries."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D

    strengths = picture.strengths
    if not strengths.any():
        return []
    strongest = abs(strengths).max()
    widest = np.clip(50 / np.sqrt(np.count_nonzero(strengths) / 2), 1, 4.5)

    def look(strength: float) -> tuple[Any, float]:
        share = abs(strength) / strongest
        colour = _RED if strength < 0 else _BLUE if picture.is_blue else _INK
        return to_rgba(colour, 0.2 + 0.75 * share), widest * (0.1 + 0.9 * share)

    for sign, style in [(1, "solid"), (-1, "dashed")]:
        pairs = sorted(
            np.argwhere(np.triu(sign * strengths > 0)), key=lambda pair: abs(strengths[tuple(pair)])
        )
        if pairs:
            colours, widths = zip(*(look(strengths[i, j]) for i, j in pairs), strict=True)
            lines = [places[pair] for pair in pairs]
            ax.add_collection(LineCollection(lines, colors=colours, linestyles=style, linewidths=widths))
    for source, target in [] if picture.lags is None else np.argwhere(picture.lags > 0):
        start, step = places[source], places[target] - places[source]
        colour, width = look(strengths[source, target])
        head = {
            "arrowstyle": "-|>",
            "mutation_scale": 6 + 4 * width,
            "color": colour,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        ax.annotate("", tuple(start + 0.7 * step), tuple(start + 0.6 * step), arrowprops=head)
    top, bottom = strengths.max(), strengths.min()
    return [
        Line2D(
            [],
            [],
            color=look(value)[0],
            lw=look(value)[1],
            ls="--" if value < 0 else "-",
            label=f"{value:.2g}",
        )
        for value in (top, top / 3, bottom)
        if value != 0
    ]


def _clearest_way(steps: Matrix) -> Matrix:
    """Of eight directions from a node, the farthest from its edges, which take these steps. Up wins a tie."""
    angles = np.pi / 2 + np.arange(8) * np.pi / 4
    nearness = np.nan_to_num(np.cos(angles[:, None] - np.arctan2(steps[:, 1], steps[:, 0])), nan=-1)
    angle = angles[nearness.max(axis=1, initial=-1).round(6).argmin()]
    return np.array([np.cos(angle), np.sin(angle)])


def _draw_names(
    ax: "Axes", picture: GraphPicture, places: Matrix, areas: Matrix, labels: bool | None
) -> None:
    from matplotlib.patheffects import withStroke

    named = np.arange(len(picture.nodes) if labels is None or labels else 0)
    if labels is None and len(named) > _MOST_LABELS:
        degrees = np.count_nonzero(picture.strengths, axis=0)
        named = np.argsort(-degrees, kind="stable")[: min(_NAMED_HUBS, np.count_nonzero(degrees))]
    look: dict[str, Any] = {
        "fontsize": "small",
        "path_effects": [withStroke(linewidth=2.5, foreground="white")],
    }
    for k in named:
        if np.isfinite(places[k]).all():
            way = _clearest_way(places[picture.strengths[k] != 0] - places[k])
            look["ha"] = ["right", "center", "left"][round(way[0]) + 1]
            look["va"] = ["top", "center", "bottom"][round(way[1]) + 1]
            offset = tuple(way * (1.5 + np.sqrt(areas[k]) / 2))
            ax.annotate(
                str(picture.nodes[k]),
                tuple(places[k]),
                offset,
                textcoords="offset points",
                **look,
                **_AS_TEXT,
            )


def draw_graph(
    ax: "Axes | None", picture: GraphPicture, labels: bool | None, colors: Any, sizes: Any, places: Any
) -> "Axes":
    from matplotlib.lines import Line2D

    nodes = picture.nodes
    if places is not None:
        points = np.array(_of_each_node(places, nodes, "places"), dtype=np.float64)
        if points.shape != (len(nodes), 2):
            raise ValueError("places must hold two numbers for each node")
    else:
        points = _layout(picture) if picture.coordinates is None else picture.coordinates[:, :2]
    degrees = np.count_nonzero(picture.strengths, axis=0)
    areas = min(200, 9000 / max(1, len(nodes))) * (0.15 + 0.85 * degrees / degrees.max(initial=1))
    if sizes is not None:
        areas = np.array(_of_each_node(sizes, nodes, "sizes"), dtype=np.float64)
    colours, categories = _node_colours(picture, colors)

    ax = _axes_or_new(ax)
    key = _draw_edges(ax, picture, points)
    dots = ax.scatter(points[:, 0], points[:, 1], s=areas, c=colours, edgecolors="white", lw=0.6, zorder=3)
    if colours and isinstance(colours[0], numbers.Real):
        ax.figure.colorbar(dots, ax=ax, shrink=0.6)
    _draw_names(ax, picture, points, areas, labels)
    if categories:
        for entry in key:
            entry.set_label(f"{picture.measure} {entry.get_label()}")
    key += [
        Line2D([], [], ls="", marker="o", color=colour, label=name) for name, colour in categories.items()
    ]
    if key:
        has_axes = picture.coordinates is not None and places is None
        legend = ax.legend(
            key,
            [entry.get_label() for entry in key],
            title=None if categories else picture.measure,
            ncols=min(3 if categories else 4, len(key)),
            frameon=False,
            fontsize="small",
            title_fontsize="small",
            loc="upper center",
            bbox_to_anchor=(0.5, -0.15 if has_axes else 0),
        )
        for text in legend.get_texts():
            text.set(**_AS_TEXT)
    ax.margins(0.1)
    if picture.coordinates is None or places is not None:
        ax.set_axis_off()
        ax.set_aspect(1, "datalim")
    else:
        is_map = picture.axes[0] == "longitude"
        ax.set_aspect(1 / max(0.2, np.cos(np.radians(np.nanmean(points[:, 1])))) if is_map else 1, "datalim")
        ax.set_xlabel(picture.axes[0], parse_math=False)
        ax.set_ylabel(picture.axes[1], parse_math=False)
    return ax


def draw_filter(ax: "Axes | None", eigenvalues: Matrix, response: Matrix) -> "Axes":
    ax = _axes_or_new(ax)
    ax.plot(eigenvalues, response, marker=".", color=_BLUE)
    ax.set(xlabel="graph frequency λ", ylabel="gain h(λ)")
    ax.set_ylim(bottom=min(0, response.min()))
    return ax
