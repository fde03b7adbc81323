"""The installed man page and completion, against what `--help` says."""

import re
import shutil
from pathlib import Path

import pytest
from commands import output_of, run


@pytest.fixture(scope="module")
def flags(installed: Path) -> dict[str, set[str]]:
    """Each command's long options."""
    program = installed / "bin/figlearn"
    names = re.findall(r"^  ([a-z]+) ", output_of(program, "--help"), re.MULTILINE)
    assert {"run", "table", "learn"} <= set(names)
    option = re.compile(r"^  (?:-\w, *| {8})?(--[\w-]+)", re.MULTILINE)
    return {name: set(option.findall(output_of(program, name, "--help"))) for name in names}


def completions(installed: Path, *words: str) -> set[str]:
    script = 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _figlearn; echo "${COMPREPLY[@]}"'
    completion = installed / "share/bash-completion/completions/figlearn"
    return set(output_of("bash", "-c", script, completion, "figlearn", *words).split())


def test_the_man_page_has_every_option(installed: Path, flags: dict[str, set[str]]) -> None:
    if not shutil.which("man"):
        pytest.skip("man is not installed")
    page = run("man", "--warnings", "-l", installed / "share/man/man1/figlearn.1", MANWIDTH="100")
    assert (page.returncode, page.stderr) == (0, "")
    _, *parts = re.split(r"^   ([a-z]+)$", page.stdout, flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2]))
    for name, options in flags.items():
        assert options - {"--help"} <= set(re.findall(r"--[\w-]+", sections[name]))


def test_completion_offers_every_command_and_option(installed: Path, flags: dict[str, set[str]]) -> None:
    assert completions(installed, "") == set(flags)
    for name, options in flags.items():
        assert completions(installed, name, "--") == options


def test_completion_offers_an_options_values_and_leaves_files_to_the_shell(installed: Path) -> None:
    assert completions(installed, "table", "--format", "") == {"text", "csv", "markdown", "latex"}
    assert completions(installed, "table", "--format", "=", "la") == {"latex"}
    assert completions(installed, "table", "") == set()
