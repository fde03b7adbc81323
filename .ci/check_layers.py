"""Fails on an include that goes against the order of the folders, or takes a method's private header."""

import re
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[1]

# A folder may include itself and those before it. The installed headers stand alone, before the code
# that implements them.
SOURCE_FOLDERS = ["base", "linalg", "stats", "graph", "data", "table", "host", "learn", "model", "source",
                  "sweep", "store", "report", "tasks"]
ORDER = [*(f"src/{name}" for name in SOURCE_FOLDERS), "include", "src/api", "drivers"]

# All that a folder of src/learn offers to others: its methods, and these.
PUBLIC = re.compile(r"\w+/methods?\.hpp|"
                    r"plus/learner\.hpp|figlearn/instruction_set\.hpp|own/placeholders\.hpp")

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def layer_of(file: Path, root: Path) -> str | None:
    return next((layer for layer in ORDER if file.is_relative_to(root / layer)), None)


def may_include(layer: str, other: str | None) -> bool:
    if other is None:
        return False
    return other == layer if layer == "include" else ORDER.index(other) <= ORDER.index(layer)


def is_private(header: Path, file: Path, root: Path) -> bool:
    methods = root / "src/learn"
    if not header.is_relative_to(methods) or header.parent == methods:
        return False
    name = header.relative_to(methods)
    return not file.is_relative_to(methods / name.parts[0]) and not PUBLIC.fullmatch(name.as_posix())


def faults_in(file: Path, root: Path) -> Iterator[str]:
    layer = layer_of(file, root)
    if layer is None:
        yield f"{file.relative_to(root)}: its folder has no place in the order of .ci/check_layers.py"
        return
    for number, line in enumerate(file.read_text().splitlines(), start=1):
        if match := INCLUDE.match(line):
            places = (folder / match[1] for folder in (file.parent, root / "src", root / "include"))
            header = next((place.resolve() for place in places if place.is_file()), None)
            if header and not may_include(layer, layer_of(header, root)):
                yield f"{file.relative_to(root)}:{number}: {layer} may not include {header.relative_to(root)}"
            elif header and is_private(header, file, root):
                yield f"{file.relative_to(root)}:{number}: {header.relative_to(root)} is private"


def faults(root: Path) -> list[str]:
    files = (file for top in ("src", "include", "drivers") for file in sorted((root / top).rglob("*")))
    return [
        fault for file in files if file.suffix in (".cpp", ".hpp", ".h") for fault in faults_in(file, root)
    ]


if __name__ == "__main__":
    sys.exit("\n".join(faults(ROOT)) or None)
