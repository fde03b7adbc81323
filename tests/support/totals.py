"""Adds up the JUnit reports of GoogleTest and pytest that are named on the command line.

Where FIGLEARN_NO_SKIPS is set, a skip is a failure. Only what no set-up can bring may be absent:
the reference data, if nobody named it, the right to mount, and the clone's history.
"""

import os
import sys
from collections import Counter
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    marks = {child.tag for child in case}
    if marks & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in marks or case.get("status") == "notrun" else "passed"


def reason_for_skip(case: ElementTree.Element) -> str:
    return " ".join(mark.get("message", "") for mark in case.iter("skipped"))


def may_skip(case: ElementTree.Element) -> bool:
    data = "FIGLEARN_REFERENCE_DATA"
    lacks_data = data in reason_for_skip(case) and not os.environ.get(data)
    lacks_means = any(word in reason_for_skip(case) for word in ("mount", "not a clone"))
    return lacks_data or lacks_means or not os.environ.get("FIGLEARN_NO_SKIPS")


if __name__ == "__main__":
    cases = [case for report in sys.argv[1:] for case in ElementTree.parse(report).iter("testcase")]
    counts = Counter(map(outcome, cases))
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    refused = [case for case in cases if outcome(case) == "skipped" and not may_skip(case)]
    for case in refused:
        print(f"must not be skipped: {case.get('name')}: {reason_for_skip(case)}", file=sys.stderr)
    sys.exit(1 if refused else 0)
