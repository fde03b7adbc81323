"""Scores figlearn-plus with bench_plus, and times it against figlearn."""

import re
from dataclasses import dataclass

from fit import mean_paper_seconds
from harness import bench, output_of, print_table, print_text, sized

# A filter's label, F1/AP for each graph and for all, and then the four figures of the summary.
LINE = re.compile(r"^(.+?)(?: +([\d.]+)/([\d.]+))+ +(\S+) +(\S+) +\S+ +(\S+)$", re.MULTILINE)
PAPER_FILTERS = ("heat", "normal", "highpass 0.5", "highpass 0.1")


@dataclass
class Means:
    f1: float
    average_precision: float
    expected_f1: float
    calibration_error: float
    milliseconds: float


def score(*options: str) -> dict[str, Means]:
    """The means of each filter, and of `all`."""
    printed = output_of(bench("plus"), *options)
    return {label.strip(): Means(*map(float, figures)) for label, *figures in LINE.findall(printed)}


def paper_models() -> None:
    repeats = sized(20)
    paper, fresh = (score(f"suite={suite}", f"repeats={repeats}") for suite in ("paper", "fresh"))
    columns = [[f"{paper[kind].f1:.3f} / {paper[kind].average_precision:.3f}",
                f"{fresh[kind].f1:.3f} / {fresh[kind].average_precision:.3f}",
                f"{paper[kind].calibration_error:.3f}", f"{paper[kind].expected_f1:.3f}"]
               for kind in PAPER_FILTERS]
    labels = ["F1 / AP, the paper's inputs", "F1 / AP, independent draws",
              "calibration error, the paper's inputs", "F1 that it expected there"]
    print_table(f"""The paper's graph models with 500 signals, {3 * repeats} trials a filter (`suite=paper`
                and `suite=fresh`). The paper's table has `highpass 0.5`. AP is average precision. The
                calibration error is the mean gap between probability and frequency, over the pairs of all
                trials in ten bins.""", ["", *PAPER_FILTERS], zip(labels, *columns))

    milliseconds = sum(paper[kind].milliseconds for kind in PAPER_FILTERS[:3]) / 3
    print_text(f"""On the paper's trials a fit takes {milliseconds:.0f} ms of processor time, which is
               {milliseconds / 1000 / mean_paper_seconds('tuned'):.2f} of the time of a `figlearn` fit.""")


def other_models() -> None:
    repeats = sized(5)
    runs = {"500 signals": ["signals=500"], "25 signals": ["signals=25"],
            "25 signals, `correlation`": ["signals=25", "method=correlation"]}
    rows = {label: score("suite=varied", f"repeats={repeats}", *options) for label, options in runs.items()}
    print_table(f"Mean F1 on five graph models of about 50 nodes, {5 * repeats} trials a filter "
                "(`suite=varied`):", ["", *rows["500 signals"]],
                ([label, *(f"{means.f1:.3f}" for means in row.values())] for label, row in rows.items()))


def section() -> None:
    print_text("""`bench_plus` scores [`figlearn-plus`](../docs/figlearn-plus.md) on simulated trials. Its
               priors mirror these families of filters, so the figures
               [flatter it](../docs/figlearn-plus.md#limits) on others.""")
    paper_models()
    other_models()
