"""usage: notices.py FOLDER PREFIX...

Copies into the folder the notices of the conda packages whose code is compiled into the program.
"""

import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

COMPILED_IN = ["cli11", "eigen", "fast_float", "fmt", "libboost-headers", "libhwy", "nlohmann_json",
               "tomlplusplus", "vega-cli"]
# What Vega's bundle is made of, among the modules of vega-cli.
IN_VEGA = ["vega*", "d3-*", "delaunator", "internmap", "robust-predicates", "topojson-client"]


@dataclass
class Package:
    """One that is installed in a prefix."""

    title: str
    licence: str
    files: list[str]
    #: Where it was unpacked. Only there does it have its notices.
    unpacked: Path


def packages_in(*prefixes: Path) -> dict[str, Package]:
    records = [json.loads(file.read_text()) for one in prefixes for file in one.glob("conda-meta/*.json")]
    return {
        record["name"]: Package("{name}-{version}-{build}".format(**record), record.get("license", ""),
                                record["files"], Path(record["extracted_package_dir"]))
        for record in records
    }


def copy_notices(package: Package, folder: Path) -> None:
    info = package.unpacked / "info"
    # GCC's libraries have theirs among their files.
    sources = [place for place in (info / "licenses", package.unpacked / "share/licenses") if place.is_dir()]
    if not sources:
        sys.exit(f"{package.unpacked} holds no licence; if the downloads were cleaned, install it again")
    target = shutil.copytree(sources[0], folder / package.title)
    for pattern in IN_VEGA:
        for licence in package.unpacked.glob(f"lib/node_modules/vega-cli/node_modules/{pattern}/LICENSE*"):
            shutil.copy(licence, target / f"{licence.parent.name}-{licence.name}")
    home = json.loads((info / "about.json").read_text()).get("home", "its makers")
    (target / "ORIGIN").write_text(
        f"This is conda-forge's package {package.title}, under {package.licence}.\n"
        f"Its source is at {home}, and that package holds the recipe that built it.\n"
    )


if __name__ == "__main__":
    installed = packages_in(*map(Path, sys.argv[2:]))
    for name in COMPILED_IN:
        copy_notices(installed[name], Path(sys.argv[1]))
