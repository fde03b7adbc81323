"""Checks that jobs/setup.sh installs everything that the project uses, on a Debian with nothing else.

It traces to its Debian package each header that the compiler read, each library that a binary loads, each
module that a Python or R script imports and each command that a script calls. Needs a finished build/ by
Ninja.
"""

import ast
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterable, Iterator

ROOT = Path(__file__).resolve().parents[1]
SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
# Scripts use these only where they find them.
OPTIONAL_COMMANDS = {"sudo"}

COMMAND_START = r"(?:^|[|;`]|&&|[$<]\(|\b(?:if|then|else|do|while|until|exec|nice|xargs|command -v) )"
SHELL_COMMAND = re.compile(COMMAND_START + r"(?=\s*(?:\w+=\S*\s+)*([a-z][\w.+-]*)(?:\s|\)|$))", re.MULTILINE)
QUOTED_TOKEN = re.compile(r'\\.|\$\(|[^\\$"]+|.', re.DOTALL)
CODE_TOKEN = re.compile(r"\\.|\$\(|'[^']*'|(?<!\S)#[^\n]*|<<-?'?(\w+).*?\n\s*\1\b|.", re.DOTALL)

Use = tuple[str, str]  # a file of the system, and who uses it


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def installed_with(wanted: Iterable[str]) -> set[str]:
    """The packages, all that they depend on, and what every Debian has."""
    fields = "${Package}\t${Priority}\t${Provides}\t${Pre-Depends},${Depends}\n"
    needs: dict[str, str] = {}
    providers: dict[str, str] = {}
    queue = list(wanted)
    for line in output_of("dpkg-query", "--show", "--showformat", fields).splitlines():
        name, priority, provides, needs[name] = re.sub(r" \(.*?\)|:any| ", "", line).split("\t")
        providers |= dict.fromkeys(provides.split(","), name)
        if priority == "required":
            queue.append(name)
    found: set[str] = set()
    while queue:
        name = queue.pop()
        if name in found:
            continue
        found.add(name)
        for choices in filter(None, needs.get(name, "").split(",")):
            present = (one if one in needs else providers.get(one) for one in choices.split("|"))
            queue.append(next(filter(None, present), name))
    return found


def owners_of_files() -> dict[str, str]:
    owners = {}
    for listing in Path("/var/lib/dpkg/info").glob("*.list"):
        for file in listing.read_text(errors="replace").splitlines():
            owners[file.removeprefix("/usr")] = listing.stem.split(":")[0]
    return owners


def headers_and_libraries(for_tests: bool) -> Iterator[Use]:
    for record in output_of("ninja", "-C", "build", "-t", "deps").split("\n\n"):
        target, _, files = record.partition(":")
        if target.startswith("tests/") == for_tests:
            yield from ((file, target) for file in files.split() if file.startswith("/usr/"))
    for binary in (ROOT / "build" / ("tests" if for_tests else "")).iterdir():
        if binary.is_file() and os.access(binary, os.X_OK):
            loaded = re.findall(r"=> (/(?:usr|lib)\S+)", output_of("ldd", binary))
            yield from ((file, binary.name) for file in loaded)


def python_uses(text: str) -> Iterator[str | None]:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import) or (isinstance(node, ast.ImportFrom) and node.level == 0):
            for name in node.names:
                module = name.name if isinstance(node, ast.Import) else node.module or ""
                spec = importlib.util.find_spec(module.split(".")[0])
                yield spec.origin if spec else None
        elif isinstance(node, ast.Call) and node.args and re.search(
            r"\b(run|Popen|check_output|check_call|which|output_of)$", ast.unparse(node.func)
        ):
            first = node.args[0]
            first = first.elts[0] if isinstance(first, (ast.List, ast.Tuple)) and first.elts else first
            if isinstance(first, ast.Constant) and isinstance(first.value, str):
                yield shutil.which(first.value, path=SYSTEM_PATH)


def shell_code(text: str) -> str:
    """The script without its comments and quoted text, but with the commands inside that text."""
    code = ""
    closers = [""]  # of the quotes and brackets that are open
    position = 0
    while position < len(text):
        is_quoted = closers[-1] == '"'
        match = (QUOTED_TOKEN if is_quoted else CODE_TOKEN).match(text, position)
        assert match
        token, position = match[0], match.end()
        if token == closers[-1]:
            closers.pop()
        elif token in ('"', "$(", "("):
            closers.append('"' if token == '"' else ")")
        code += token if token == "$(" or (len(token) == 1 and not is_quoted) else " "
    return code


def shell_uses(text: str) -> Iterator[str | None]:
    for command in set(SHELL_COMMAND.findall(shell_code(text))) - OPTIONAL_COMMANDS:
        yield shutil.which(command, path=SYSTEM_PATH)


def r_uses(text: str) -> Iterator[str | None]:
    for names in re.findall(r"\blibrary\(([\w.]+)\)|([\w.]+)::", re.sub("#.*", "", text)):
        yield output_of("Rscript", "-e", f"cat(find.package('{''.join(names)}'))") + "/DESCRIPTION"


def script_uses(*patterns: str) -> Iterator[Use]:
    for name in output_of("git", "ls-files", *patterns).splitlines():
        text = (ROOT / name).read_text()
        files = {".py": python_uses, ".R": r_uses}.get(Path(name).suffix, shell_uses)(text)
        yield from ((file, name) for file in files if file and file.startswith(("/usr/", "/bin/", "/sbin/")))


def faults(uses: Iterable[Use], packages: list[str], owners: dict[str, str]) -> list[str]:
    covered = installed_with(packages)
    found = {}
    for file, user in dict(uses).items():
        owner = owners.get(file.removeprefix("/usr"))
        owner = owner or owners.get(os.path.realpath(file).removeprefix("/usr"))
        if owner not in covered:
            found[owner or file] = f"{user} uses {file}, from {owner or 'no Debian package'}"
    return sorted(found.values())


def main() -> None:
    owners = owners_of_files()
    failed = False
    for groups, uses in [
        (["build"], list(headers_and_libraries(for_tests=False))),
        (["build", "test"], list(headers_and_libraries(for_tests=True))),
        (["peers"], list(script_uses("jobs/peers"))),
        (["all"], list(script_uses("*.py", "*.R", "*.sh", "*.sbatch", ".ci"))),
    ]:
        missing = faults(uses, output_of("jobs/setup.sh", "--list", *groups).split(), owners)
        print(f"jobs/setup.sh {' '.join(groups)}: {len(dict(uses))} files traced, {len(missing)} not covered")
        print(*(f"  {fault}\n" for fault in missing), sep="", end="")
        failed |= bool(missing) or not uses
    sys.exit(int(failed))


if __name__ == "__main__":
    main()
