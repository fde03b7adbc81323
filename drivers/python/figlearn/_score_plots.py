"""Figures of a sweep's scores, at the size at which they are printed."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator

from . import _values
from ._score_table import Mean, ScoreTable, tabulate
from ._values import Conditions, Path

# Those of the report's page.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"]
_COLOURS += ["#882255", "#999933", "#332288", "#aa4499"]
_MARKERS = "os^DvP"
_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1, "pt": 72.27}
_MOST_PANELS = 36
_MOST_CURVES = 24
_MOST_TICKS = 8
# Publishers refuse Type 3 fonts, which are the default. A tight box would change the width.
_SAVING: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "savefig.bbox": None, "savefig.dpi": 300}


class PrintFigure(Figure):
    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_SAVING):
            super().savefig(*arguments, **options)


def plot_scores(
    results: Path,
    x: str,
    y: str = "f1",
    *,
    color: str | None = None,
    series: str = "method",
    panels: str | None = None,
    only: Conditions = (),
    tune: str | None = None,
    per: str | Iterable[str] = (),
    tune_by: str | None = None,
    balance: str | None = None,
    log: str = "",
    width: str = "88mm",
    height: str | None = None,
    columns: int | None = None,
    font_size: float = 8,
    labels: Mapping[str, str] | None = None,
) -> Figure:
    """The mean score `y` against the parameter `x`: a curve for each of `series`, with its 95% interval.

    With a score as `color` it is a heat map over the parameters `x` and `y`, one for each of `series`.

    `panels` gives a panel for each value of a parameter, `columns` to a row. `only`, `tune`, `per`, `tune_by`
    and `balance` are as in `figlearn table`, but time and memory are tuned by F1. `log` names the logarithmic
    axes, as in "x", "xy" or "color". `width` and `height` are in mm, cm, in or pt. `labels` maps any name in
    the figure to another text, which may hold $maths$.
    """
    score = _values.text(y if color is None else color, "y")
    places = [panels, series, x, None if color is None else y]
    by = [_values.text(column, "a column") for column in places if column is not None]
    if len(set(by)) < len(by):
        raise ValueError(f"one column cannot have two places in a figure: {', '.join(by)}")
    if not re.fullmatch(r"(x|y|color|[ ,])*", _values.text(log, "log")):
        raise ValueError(f"log must name axes, as in 'x', 'xy' or 'color', not {log!r}")
    if not 1 <= font_size <= 100:
        raise ValueError(f"font_size must be from 1 to 100 points, not {font_size!r}")
    size = _inches(width, "width"), None if height is None else _inches(height, "height")
    if tune and score in ("seconds", "peak_megabytes"):
        tune_by = tune_by or "f1"
    words = {"tune": tune, "tune_by": tune_by, "balance": balance}
    request: dict[str, object] = {name: _values.text(word or "", name) for name, word in words.items()}
    request |= {"only": _values.conditions(only, "only"), "per": _values.texts(per, "per")}
    table = tabulate(results, score, by, request)
    if color is not None:
        table.means = [mean for mean in table.means if mean.levels[x] and mean.levels[y]]
    if all(math.isnan(mean.mean) for mean in table.means):
        raise ValueError(f"none of these trials has the score {score}" + (f", {x} and {y}" if color else ""))

    drawing = _Drawing(table, x, log, labels or {}, height is None)
    title = drawing.text(score, table.title) + (" (oracle tuning)" if tune == "oracle" else "")
    has_maps = color is not None and len(table.levels(series)) > 1
    parts = drawing.panels([column for column in (panels, series if has_maps else None) if column])
    sizes = ["font.size", "axes.titlesize", "axes.labelsize", "figure.labelsize", "legend.fontsize"]
    style: dict[Any, Any] = dict.fromkeys(sizes, font_size) | {"axes.linewidth": 0.6, "axes.titlepad": 3}
    with matplotlib.rc_context(style):
        figure, grid = _make_panels(list(parts), size, _values.count(columns or 0, "columns"), font_size)
        try:
            if color is None:
                drawing.curves(figure, dict(zip(grid, parts.values(), strict=True)), series, title)
            else:
                drawing.heat_maps(figure, dict(zip(grid, parts.values(), strict=True)), y, title)
        except BaseException:
            plt.close(figure)
            raise
    return figure


def _inches(length: str, name: str) -> float:
    found = re.fullmatch(r" *(\d+\.?\d*) *(mm|cm|in|pt) *", str(length))
    if not found or not 0.5 <= (inches := float(found[1]) / _PER_INCH[found[2]]) <= 100:
        raise ValueError(
            f"{name} must be from 13mm to 100in, with its unit: mm, cm, in or pt; not {length!r}"
        )
    return inches


def _make_panels(
    titles: list[str], size: tuple[float, float | None], columns: int, font_size: float
) -> tuple[Figure, list[Axes]]:
    width, height = size
    if not columns:
        fitting = max(1, int(width * 72 / font_size / 13))
        columns = math.ceil(len(titles) / math.ceil(len(titles) / fitting))
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    height = height or rows * min(0.8 * width / columns, 1.9) + 3 * font_size / 72
    figure = plt.figure(figsize=(width, height), layout="constrained", FigureClass=PrintFigure)
    grid = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
    for place, ax in enumerate(grid):
        if place >= len(titles):
            ax.remove()
            grid[place - columns].tick_params(labelbottom=True)
            continue
        ax.set_title(titles[place])
        ax.tick_params(which="both", labelsize=0.9 * font_size, width=0.6, pad=2)
    return figure, grid[: len(titles)]


@dataclass
class _Drawing:
    table: ScoreTable
    x: str
    log: str
    labels: Mapping[str, str]
    may_grow: bool

    def text(self, name: str, otherwise: str | None = None) -> str:
        """Only the caller's own labels may hold maths."""
        for key in (name, otherwise or name):
            if key in self.labels:
                return self.labels[key]
        return (otherwise or name).replace("$", r"\$")

    def column_text(self, column: str) -> str:
        return self.text(column, column.rpartition(".")[2])

    def level_text(self, column: str, level: str) -> str:
        if self.table.is_numeric[column] and level:
            return f"{self.column_text(column)} = {self.text(level)}"
        return self.text(level or f"no {column}")

    def panels(self, columns: list[str]) -> dict[str, list[Mean]]:
        parts: dict[tuple[str, ...], list[Mean]] = {}
        for mean in self.table.means:
            parts.setdefault(tuple(mean.levels[column] for column in columns), []).append(mean)
        parts = {key: means for key, means in parts.items() if any(mean.levels[self.x] for mean in means)}
        if not 1 <= len(parts) <= _MOST_PANELS:
            raise ValueError(f"that makes {len(parts)} panels, and a figure has from 1 to {_MOST_PANELS}")
        titles = {", ".join(map(self.level_text, columns, key)): means for key, means in parts.items()}
        if len(titles) < len(parts):
            raise ValueError("labels gives two panels the same title")
        return titles

    def curves(self, figure: Figure, panels: dict[Axes, list[Mean]], series: str, title: str) -> None:
        ticks = [level for level in self.table.levels(self.x) if level]
        is_numeric = self.table.is_numeric[self.x]
        places = {level: float(level) if is_numeric else k for k, level in enumerate(ticks)}
        first = next(iter(panels))
        self._set_scales(first, places if is_numeric else {})
        looks = self._looks(series)
        handles = {}
        for ax, means in panels.items():
            for k, (name, look) in enumerate(looks.items()):
                own = [mean for mean in means if mean.levels[series] == name]
                shift = 0 if is_numeric else 0.6 * ((k + 0.5) / len(looks) - 0.5)
                if handle := self._curve(
                    ax, own, {tick: place + shift for tick, place in places.items()}, look
                ):
                    handles[name] = handle
            ax.spines[["top", "right"]].set_visible(False)
            ax.grid(axis="y", linewidth=0.4, color="#e6e9ee")
            ax.set_axisbelow(True)
        if not is_numeric:
            first.set_xlim(-0.5, len(ticks) - 0.5)
            self._name_ticks(list(panels), ticks)
        elif len(ticks) <= _MOST_TICKS and _are_apart(list(places.values()), "x" in self.log):
            first.set_xticks(list(places.values()), [f"{place:g}" for place in places.values()])
            first.xaxis.set_minor_locator(NullLocator())
        self._name_axes(list(panels), title)
        entries = [(self.level_text(series, name), handles[name]) for name in looks if name in handles]
        _add_legend(figure, entries, self.may_grow)

    def _set_scales(self, ax: Axes, places: Mapping[str, float]) -> None:
        values = {"x": list(places.values()), "y": [mean.mean for mean in self.table.means]}
        for axis, setter in (("x", ax.set_xscale), ("y", ax.set_yscale)):
            if axis in self.log:
                _refuse_unless_positive(values[axis], axis)
                setter("log")
        # Otherwise the axis might have a single number on it.
        if "y" in self.log and 5 < np.nanmax(values["y"]) / np.nanmin(values["y"]) < 100:
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            ax.yaxis.set_major_formatter("{x:g}")
            ax.yaxis.set_minor_formatter(NullFormatter())

    def _curve(
        self, ax: Axes, means: list[Mean], places: Mapping[str, float], look: dict[str, Any]
    ) -> Line2D | None:
        points = sorted((places[mean.levels[self.x]], *mean[1:]) for mean in means if mean.levels[self.x])
        band = {"color": look["color"], "alpha": 0.18, "linewidth": 0}
        if not points and means and self.x.startswith("method.") and not math.isnan(means[0].mean):
            # A method without that option is a level to compare with.
            _, level, spread = means[0]
            if not math.isnan(spread):
                ax.axhspan(level - spread, level + spread, **band)
            return ax.axhline(level, color=look["color"], linewidth=1, linestyle="--")
        if not points:
            return None
        at, mean, margin = np.array(points).T
        is_curve = self.table.is_numeric[self.x] and len(at) > 1
        if is_curve:
            ax.fill_between(at, mean - margin, mean + margin, **band)
        else:
            ax.errorbar(at, mean, margin, linestyle="none", color=look["color"], linewidth=0.8)
        return ax.plot(at, mean, linewidth=1.1 if is_curve else 0, markersize=3.2, **look)[0]

    def _looks(self, series: str) -> dict[str, dict[str, Any]]:
        """A method has one colour in every figure of its sweep, and its settings are shades of that."""
        names = self.table.levels(series)
        if len(names) > _MOST_CURVES:
            raise ValueError(
                f"that makes {len(names)} curves, and a figure has up to {_MOST_CURVES}; use tune or only"
            )
        known = list(self.table.methods) if series.startswith("method") else []
        members: dict[str, list[str]] = {}
        for name in names:
            family = max((one for one in known if f"{name} ".startswith(f"{one} ")), key=len, default=name)
            members.setdefault(family, []).append(name)
        known += [family for family in members if family not in known]
        looks = {}
        for family, settings in members.items():
            place = known.index(family)
            colour = np.array(to_rgb(_COLOURS[place % len(_COLOURS)]))
            for k, name in enumerate(settings):
                shade = tuple(colour + (1 - colour) * 0.7 * k / len(settings))
                looks[name] = {"color": shade, "marker": _MARKERS[(place + k) % len(_MARKERS)]}
        return looks

    def heat_maps(self, figure: Figure, panels: dict[Axes, list[Mean]], y: str, title: str) -> None:
        across, up = self.table.levels(self.x), self.table.levels(y)
        cells = {ax: np.full((len(up), len(across)), np.nan) for ax in panels}
        for ax, means in panels.items():
            for levels, mean, _ in means:
                cells[ax][up.index(levels[y]), across.index(levels[self.x])] = mean
        values = [value for grid in cells.values() for value in grid.flat if not math.isnan(value)]
        if "color" in self.log:
            _refuse_unless_positive(values, "color")
        norm = (LogNorm if "color" in self.log else Normalize)(min(values), max(values))
        colours = "viridis_r" if self.table.lower_is_better else "viridis"
        for ax, grid in cells.items():
            mesh = ax.pcolormesh(range(len(across)), range(len(up)), grid, norm=norm, cmap=colours)
            ax.set_yticks(range(len(up)), [self.text(level) for level in up])
        self._name_ticks(list(panels), across)
        bar = figure.colorbar(mesh, ax=list(panels), label=title, pad=0.03)
        bar.ax.tick_params(labelsize=0.9 * matplotlib.rcParams["font.size"], width=0.6, pad=2)
        self._name_axes(list(panels), self.column_text(y))

    def _name_ticks(self, grid: list[Axes], levels: list[str]) -> None:
        names = [self.text(level) for level in levels]
        for ax in grid:
            letters = 72 * ax.bbox.width / ax.figure.dpi / (0.55 * matplotlib.rcParams["font.size"])
            is_crowded = (max(map(len, names)) + 1) * len(names) > letters
            slant: dict[str, Any] = (
                {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
            )
            ax.set_xticks(range(len(names)), names, **slant)

    def _name_axes(self, grid: list[Axes], y_title: str) -> None:
        for ax in grid:
            if ax.xaxis.majorTicks[0].label1.get_visible():
                ax.set_xlabel(self.column_text(self.x))
            if ax.yaxis.majorTicks[0].label1.get_visible():
                ax.set_ylabel(y_title)


def _are_apart(ticks: list[float], is_logarithmic: bool) -> bool:
    places = np.log(ticks) if is_logarithmic else np.array(ticks)
    return len(ticks) < 2 or bool(np.diff(places).min() >= 0.14 * np.ptp(places))


def _refuse_unless_positive(values: list[float], axis: str) -> None:
    if not values or any(value <= 0 for value in values):
        raise ValueError(f"log={axis!r} needs numbers above 0 on that axis")


def _add_legend(figure: Figure, entries: list[tuple[str, Line2D]], may_grow: bool) -> None:
    """Above the panels, in as few rows as fit."""
    for rows in range(1, len(entries) + 1):
        legend = figure.legend(
            [handle for _, handle in entries],
            # matplotlib drops a label that starts with an underscore.
            [" " + name if name.startswith("_") else name for name, _ in entries],
            loc="upper center",
            ncols=math.ceil(len(entries) / rows),
            frameon=False,
            borderaxespad=0,
            columnspacing=1.2,
            handlelength=1.6,
            handletextpad=0.4,
        )
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or rows == len(entries):
            break
        legend.remove()
    # The height of a line of text varies a little with the resolution.
    inches = 1.1 * box.height / figure.dpi
    if may_grow:
        figure.set_figheight(figure.get_figheight() + inches)
    share = inches / figure.get_figheight()
    if share > 0.7:
        raise ValueError("the legend leaves no room for the curves; raise height, or use tune or only")
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - share))
