"""usage: check_examples.py [PAGE...]

Runs the examples of the README and the manual. Each page is one shell script in an empty folder, which is
also its home, with jobs/, examples/ and build/ linked in and the program of FIGLEARN first on PATH:

- a block whose first line is a comment with a file's name alone, such as `# small.toml`, is saved as that;
- any other `sh` or `python` block is run, and must succeed;
- the rest, such as `console` blocks, are for reading only.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|//) ([\w./-]+\.\w+)\n")
# The callers of this check.
ALREADY_RUNNING = re.compile(r"^(bash )?(tests/run\.sh|\.ci/run)\b.*$", re.MULTILINE)
SECONDS_A_PAGE = 900


def commands_for(language: str, text: str) -> str:
    if name := FILE_NAME.match(text):
        return f"mkdir -p {Path(name[1]).parent}; printf %s {shlex.quote(text)} >{name[1]}"
    if language == "python":
        return f"{sys.executable} -c {shlex.quote(text)}"
    return ALREADY_RUNNING.sub("", text) if language == "sh" else ""


def script_for(page: Path) -> str:
    text = page.read_text()
    steps = []
    for block in BLOCK.finditer(text):
        indent, language, body = block.groups()
        if commands := commands_for(language, re.sub(f"(?m)^{indent}", "", body)):
            line = text.count("\n", 0, block.start()) + 1
            steps.append(f"echo '-- the block at line {line}'\n{commands}\n")
    return "".join(steps)


def run_script(script: str) -> subprocess.CompletedProcess[str]:
    programs = Path(os.environ.get("FIGLEARN", ROOT / "build" / "figlearn")).resolve().parent
    with tempfile.TemporaryDirectory() as folder:
        for name in ("jobs", "examples", "build"):
            Path(folder, name).symlink_to(ROOT / name)
        environment = os.environ | {
            "HOME": folder,
            "PATH": f"{programs}:{Path(sys.executable).parent}:{os.environ['PATH']}",
            "CMAKE_PREFIX_PATH": str(programs.parent),
        }
        script = f"set -a; source jobs/local-mpi.env; set +a\n{script}"
        return subprocess.run(
            ["timeout", str(SECONDS_A_PAGE), "bash", "-ec", script], cwd=folder, env=environment,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        )


def passes(page: Path) -> bool:
    script = script_for(page)
    if not script:
        return True
    start = time.monotonic()
    done = run_script(script)
    result = f"FAILED with status {done.returncode}\n{done.stdout[-4000:]}" if done.returncode else "ok"
    print(f"{page.name}: {time.monotonic() - start:.1f} s, {result}", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    pages = [Path(name) for name in sys.argv[1:]] or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    sys.exit(0 if all([passes(page) for page in pages]) else 1)
