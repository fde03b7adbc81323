"""`figlearn compare`, and a picture of what it finds."""

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _pictures, _values
from ._messages import warn
from ._process import Report, call
from ._progress import progress_report
from ._studies import as_study
from ._tables import Missing, gap_marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def compare(
    tables: Any,
    labels: Any,
    *,
    groups: Any = None,
    covariates: Any = None,
    permutations: int = 2000,
    seed: int = 0,
    order: str = "auto",
    missing: Missing = None,
    threads: int | None = None,
    progress: bool | Report | None = None,
) -> Any:
    """Tests each pair's strength for a difference between two conditions, as `figlearn compare` does.

    `tables` is a list or a dict with a table for each subject, or one table. `labels` holds the conditions.
    It, `groups` and each of the `covariates` have a value for each table or for each row, or name a column.

    Returns a DataFrame of source, target, difference, p and q, least q first. Its `attrs` hold the "p" of the
    whole graph, the two "conditions", of which the first is subtracted from the second, and the "summary".
    """
    import pandas

    if labels is None:
        raise ValueError("labels must give the condition of each table or row")
    study = as_study(tables, groups, covariates, labels)
    request = {
        "permutations": _values.count(permutations, "permutations"),
        "seed": _values.count(seed, "seed", 2**64 - 1),
        "order": _values.text(order, "order"),
        "threads": None if threads is None else _values.count(threads, "threads"),
    }
    first = study.tables[0]
    marks = gap_marks(missing, first.nodes_or_numbers(), first.names())
    with progress_report(progress) as report:
        found = call("compare", study.fields(lambda table: table.fields(marks)), request, report=report)
    warn(found["warnings"])
    names = first.names() or [f"p{number}" for number in first.nodes_or_numbers()]
    node_of = dict(zip(names, first.nodes_or_numbers(), strict=True))
    nodes = [node_of[name] for name in found["nodes"]]
    sources, targets = (ends[found["order"]] for ends in np.triu_indices(len(nodes), 1))
    frame = pandas.DataFrame(
        _values.unpacked(found["tests"])[found["order"]], columns=["difference", "p", "q"]
    )
    frame.insert(0, "source", [nodes[i] for i in sources])
    frame.insert(1, "target", [nodes[j] for j in targets])
    frame.attrs = {
        "p": found["p"],
        "conditions": tuple(found["conditions"]),
        "summary": "\n".join(f"{heading:<10}{text}" for heading, text in found["facts"]),
    }
    return frame


def plot_differences(
    differences: Any,
    ax: "Axes | None" = None,
    *,
    fdr: float = 0.05,
    labels: bool | None = None,
    colors: Any = None,
    sizes: Any = None,
    places: Any = None,
) -> "Axes":
    """Draws the pairs whose q is at most `fdr`, from the frame that `compare` gives or the program writes.

    Blue is a positive difference, and red a negative one. The other arguments are those of `plot_graph`, and
    go by the nodes' names. Without `places`, only the nodes of those pairs are drawn.
    """
    found = differences[differences["q"] <= fdr]
    shown = found if places is None else differences
    nodes = sorted({*shown["source"], *shown["target"]}, key=lambda node: (len(str(node)), str(node)))
    for name, given in [("colors", colors), ("sizes", sizes), ("places", places)]:
        if isinstance(given, list | np.ndarray) and nodes != list(range(len(given))):
            raise ValueError(f"{name} must be a dict, a Series or a frame, since a list has no names")
    number = {node: k for k, node in enumerate(nodes)}
    strengths = np.zeros((len(nodes), len(nodes)))
    for source, target, difference in zip(found["source"], found["target"], found["difference"], strict=True):
        strengths[number[source], number[target]] = strengths[number[target], number[source]] = difference
    picture = _pictures.GraphPicture(nodes, strengths, "difference", is_blue=True)
    ax = _pictures.draw_graph(ax, picture, labels, colors, sizes, places)
    if found.empty:
        height = 0.5 if places is None else -0.05
        ax.text(0.5, height, f"No pair differs at q = {fdr:g}", ha="center", transform=ax.transAxes)
    return ax
