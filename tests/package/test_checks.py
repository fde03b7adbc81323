"""CI's own checks can fail."""

import shutil
import sys
from pathlib import Path

import pytest
from commands import ROOT, run, skip_unless_debian


@pytest.mark.parametrize(
    "file, include, is_allowed",
    [
        ("src/store/a.cpp", '"graph/b.hpp"', True),
        ("src/linalg/a.cpp", '"graph/b.hpp"', False),
        ("src/linalg/a.cpp", "<graph/b.hpp>", False),
        ("src/linalg/deep/a.hpp", '"../../graph/b.hpp"', False),
        ("include/figlearn/a.hpp", '"graph/b.hpp"', False),
        ("src/unplaced/a.cpp", "<vector>", False),
    ],
)
def test_an_include_against_the_order_fails(file: str, include: str, is_allowed: bool) -> None:
    shutil.copytree(ROOT / ".ci", ".ci")
    for name, text in {"src/graph/b.hpp": "", file: f"#include {include}\n"}.items():
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text(text)
    done = run(sys.executable, ".ci/check_layers.py")
    assert (done.returncode == 0) == is_allowed and (file in done.stderr) != is_allowed


@pytest.mark.parametrize(
    "file, header, is_allowed",
    [
        ("src/learn/auto/deep/a.cpp", "views.hpp", True),
        ("src/learn/registry.cpp", "method.hpp", True),
        ("src/model/a.cpp", "views.hpp", False),
        ("src/model/a.cpp", "deep/method.hpp", False),
        ("src/learn/plus/a.cpp", "views.hpp", False),
        ("drivers/a.cpp", "views.hpp", False),
    ],
)
def test_a_methods_private_header_stays_in_its_folder(file: str, header: str, is_allowed: bool) -> None:
    shutil.copytree(ROOT / ".ci", ".ci")
    for name, text in {f"src/learn/auto/{header}": "", file: f'#include "learn/auto/{header}"\n'}.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    done = run(sys.executable, ".ci/check_layers.py")
    assert (done.returncode == 0) == is_allowed and ("private" in done.stderr) != is_allowed


@pytest.mark.parametrize(
    "page, passes",
    [
        ("```toml\n# a.toml\nx = '$y'\n```\n```sh\ngrep -F '$y' a.toml\n```\n", True),
        ("```console\nfalse\n```\n", True),
        ("```sh\nfiglearn --no-such-flag\ntrue\n```\n", False),
        ("1. In a list:\n   ```python\n   assert 1 + 1 == 3\n   ```\n", False),
    ],
)
def test_an_example_that_breaks_fails(page: str, passes: bool) -> None:
    Path("page.md").write_text(page)
    assert (run(sys.executable, ROOT / ".ci/check_examples.py", "page.md").returncode == 0) == passes


def test_a_package_left_off_the_list_is_found(monkeypatch: pytest.MonkeyPatch) -> None:
    skip_unless_debian()
    monkeypatch.syspath_prepend(ROOT / ".ci")
    check = __import__("check_packages")
    files = [
        *check.shell_uses('if true; then x="a $(A=1 h5dump -H "$f")"; fi  # ; chromium'),
        *check.shell_uses('echo "$1" "see; chromium x" \'and\nchromium y\''),
        *check.python_uses("import h5py, scipy\nsubprocess.run(['ncgen', name])"),
    ]
    uses, owners = [(file, "a script") for file in files if file], check.owners_of_files()
    needed = ["hdf5-tools", "netcdf-bin", "python3-h5py", "python3-scipy"]
    assert check.faults(uses, needed, owners) == []
    for left_out in needed:
        (fault,) = check.faults(uses, [name for name in needed if name != left_out], owners)
        assert left_out in fault


@pytest.mark.parametrize(
    "reason, strict, data, passes",
    [
        ("this build cannot read NetCDF", "1", "", False),
        ("this build cannot read NetCDF", "", "", True),
        ("FIGLEARN_REFERENCE_DATA names no folder", "1", "", True),
        ("FIGLEARN_REFERENCE_DATA names no folder", "1", "data", False),
    ],
)
def test_in_ci_a_skip_fails(reason: str, strict: str, data: str, passes: bool) -> None:
    Path("report.xml").write_text(f'<testcase name="a"><skipped message="{reason}"/></testcase>')
    done = run(sys.executable, ROOT / "tests/support/totals.py", "report.xml",
               FIGLEARN_NO_SKIPS=strict, FIGLEARN_REFERENCE_DATA=data)
    assert (done.returncode == 0) == passes
