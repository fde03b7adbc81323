import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
WITH_CONDA = os.environ.get("FIGLEARN_LIBRARIES") == "conda"


def skip_unless_debian() -> None:
    if WITH_CONDA or not Path("/etc/debian_version").exists():
        pytest.skip("needs a build with Debian's libraries")


def run(*command: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, env=os.environ | variables, input="", capture_output=True, text=True, timeout=600
    )


def output_of(*command: str | Path, **variables: str) -> str:
    done = run(*command, **variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def without_the_clone(*command: str | Path) -> str:
    """Runs the command where empty folders stand in place of the sources and their build."""
    hide = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    script = 'for name in build cmake include jobs src; do mount -t tmpfs empty "$0/$name"; done; exec "$@"'
    hide += ["sh", "-ec", script, str(ROOT)]
    if run(*hide, "true").returncode != 0:
        pytest.skip("this machine allows no mount namespace")
    return output_of(*hide, *command)
