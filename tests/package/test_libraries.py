"""Which libraries the scripts take, against stand-ins for CMake, the set-up and micromamba."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from commands import ROOT

TOOLS = "bash cat dirname grep mkdir readlink rm paste".split()
# SYSTEM says what it finds without conda's compiler.
CMAKE = """
[[ $1 != --version ]] || exec bash -c 'echo "cmake version ${VERSION:-3.25.1}"'
mkdir -p build && rm -f build/missing.txt
echo "CMAKE_CXX_COMPILER:FILEPATH=${CXX:-c++}" >build/CMakeCache.txt
[[ -z $CXX ]] || exit 0
case $SYSTEM in
  "no PETSc") echo PETSc >build/missing.txt && exit 1 ;;
  "no Vega") echo Vega >build/missing.txt ;;
  "a wrong option") exit 1 ;;
esac
"""


def prepare(conda: str = "micromamba", **variables: str) -> tuple[int, str, str]:
    """The status, the route that was taken, and the messages."""
    shutil.copytree(ROOT / "jobs", "jobs", dirs_exist_ok=True)
    shutil.copy(ROOT / "environment.yml", ".")
    shutil.rmtree("bin", ignore_errors=True)
    Path("bin").mkdir()
    for name in TOOLS:
        Path("bin", name).symlink_to(str(shutil.which(name)))
    stand_ins = {"bin/cmake": CMAKE, "bin/c++": "", "jobs/setup.sh": "echo setup >>calls",
                 "bin/apt-cache": 'echo "  Candidate: ${VERSION:-3.25.1}-1"',
                 f"bin/{conda or 'unused'}": 'echo conda >>calls; mkdir "$5"; [[ -z $BROKEN ]]'}
    for name, body in stand_ins.items():
        Path(name).write_text(f"#!/bin/bash\n{body}\n")
        Path(name).chmod(0o755)
    Path("calls").write_text("")
    script = 'set -euo pipefail; source jobs/common.sh; prepare_build build; echo "$python"'
    done = subprocess.run(["bash", "-c", script], env={"PATH": f"{Path.cwd()}/bin"} | variables,
                          capture_output=True, text=True)
    route = "" if done.returncode else "conda" if "build-libraries" in done.stdout else "system"
    return done.returncode, route, done.stderr


def calls() -> list[str]:
    return Path("calls").read_text().split()


@pytest.mark.parametrize("conda, variables, route, called", [
    ("micromamba", {}, "system", ["setup"]),
    ("mamba", {"SYSTEM": "no PETSc"}, "conda", ["setup", "conda"]),
    ("conda", {"SYSTEM": "no Vega"}, "conda", ["setup", "conda"]),
    ("", {"SYSTEM": "no Vega"}, "system", ["setup"]),
    ("micromamba", {"VERSION": "3.22.1"}, "conda", ["conda"]),
    ("micromamba", {"FIGLEARN_LIBRARIES": "conda"}, "conda", ["conda"]),
    ("micromamba", {"FIGLEARN_LIBRARIES": "system", "SYSTEM": "no PETSc"}, "", ["setup"]),
    ("micromamba", {"FIGLEARN_LIBRARIES": "spack"}, "", []),
    ("micromamba", {"SYSTEM": "a wrong option"}, "", ["setup"]),
])
def test_the_route(conda: str, variables: dict[str, str], route: str, called: list[str]) -> None:
    assert (prepare(conda, **variables)[1], calls()) == (route, called)


def test_without_conda_it_says_how_to_get_it() -> None:
    status, _, messages = prepare("", SYSTEM="no PETSc")
    assert status == 1 and "install micromamba" in messages


def test_a_build_keeps_its_route_until_told_otherwise() -> None:
    prepare(FIGLEARN_LIBRARIES="conda")
    assert (prepare("")[1], calls()) == ("conda", [])
    assert prepare(FIGLEARN_LIBRARIES="system")[1] == "system"
    assert prepare()[1] == "system"


def test_a_finished_build_with_the_systems_libraries_is_not_replaced_unasked() -> None:
    prepare()
    Path("build/figlearn").touch(0o755)
    status, _, messages = prepare(SYSTEM="no PETSc")
    assert (status, calls()) == (1, ["setup"]) and "FIGLEARN_LIBRARIES=conda" in messages


def test_an_environment_that_was_left_half_made_is_made_again() -> None:
    assert prepare(FIGLEARN_LIBRARIES="conda", BROKEN="yes")[0] != 0
    assert (prepare(FIGLEARN_LIBRARIES="conda")[1], calls()) == ("conda", ["conda"])


def test_the_recipe_has_the_version_and_the_libraries_of_the_build() -> None:
    recipe = (ROOT / "packaging/conda/recipe.yaml").read_text()
    (version,) = re.findall(r"project\(figlearn VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    libraries = (ROOT / "environment.yml").read_text().split("# Solvers")[1].split("# Tests")[0]
    wanted = [f"version: {version}\n", *re.findall(r"- .*\n", libraries)]
    assert len(wanted) > 10 and [line for line in wanted if line not in recipe] == []
