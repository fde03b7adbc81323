"""`python -m figlearn plot`: `plot_scores` from the shell."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

_BAD_INPUT = 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m figlearn", allow_abbrev=False)
    plot = parser.add_subparsers(required=True, metavar="COMMAND").add_parser(
        "plot",
        aliases=["plot_scores"],
        help="draw a sweep's scores for print",
        description="Draws a sweep's mean scores, as figlearn.plot_scores does.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    add = plot.add_argument
    add("results", metavar="RESULTS", help="a sweep's results")
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="the figure, such as f1.pdf, .svg or .png",
    )
    add("-x", "--x", required=True, metavar="COLUMN", help="the parameter along the horizontal axis")
    add("-y", "--y", metavar="SCORE", help="f1 by default; with --color, a second parameter")
    add("--color", metavar="SCORE", help="draw a heat map of this score")
    add("--series", metavar="COLUMN", help="a curve, or a heat map, for each value; method by default")
    add("--panels", metavar="COLUMN", help="a panel for each value")
    add("--columns", type=int, metavar="N", help="the panels in a row")
    add("--only", action="append", metavar="COLUMN=VALUE", help="leave out the other trials; may be repeated")
    add("--tune", choices=["held-out", "oracle"], help="show each method at one setting")
    add(
        "--per",
        type=lambda text: text.split(","),
        metavar="COLUMN,...",
        help="choose a setting for each value",
    )
    add("--tune-by", metavar="SCORE", help="the score that chooses the setting")
    add("--balance", metavar="COLUMN", help="give each value the same weight")
    add("--log", metavar="AXES", help="x, y, xy or color")
    add("--width", metavar="LENGTH", help="in mm, cm, in or pt; 88mm by default")
    add("--height", metavar="LENGTH")
    add("--font-size", type=float, metavar="POINTS", help="8 by default")
    add("--label", action="append", metavar="OLD=NEW", help="print a name otherwise; may be repeated")
    add("--force", action="store_true", help="replace the figure if it exists")
    return parser


def _plot(output: Path, force: bool = False, label: Sequence[str] = (), **options: str) -> None:
    import matplotlib

    matplotlib.use("agg")
    from ._score_plots import plot_scores

    if output.exists() and (not force or output.samefile(options["results"])):
        raise ValueError(f"{output}: exists; choose another name" + ("" if force else ", or add --force"))
    if bad := [pair for pair in label if "=" not in pair]:
        raise ValueError(f"--label {bad[0]}: write OLD=NEW")
    # Either side may hold an equals sign of its own.
    labels = {pair[:k]: pair[k + 1 :] for pair in label for k, mark in enumerate(pair) if mark == "="}
    figure = plot_scores(labels=labels, **options)  # type: ignore[arg-type]
    drawn = io.BytesIO()
    figure.savefig(drawn, format=output.suffix[1:] or "pdf")
    output.write_bytes(drawn.getvalue())


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(_parser().parse_args(arguments))
    with warnings.catch_warnings(record=True) as doubts:
        try:
            _plot(**options)
        except (ValueError, OSError, ImportError) as error:
            print(f"figlearn: {str(error).partition(' (in Python, ')[0]}", file=sys.stderr)
            return _BAD_INPUT
    for doubt in doubts:
        print(doubt.message, file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
