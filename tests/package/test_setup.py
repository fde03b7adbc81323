"""jobs/setup.sh against stand-ins for apt, dpkg and sudo, which note what they are asked."""

import os
import subprocess
from pathlib import Path

from commands import ROOT, run


def set_up(
    *groups: str, missing: str, user: int = 0, has_sudo: bool = True, unknown: str = "none"
) -> tuple[subprocess.CompletedProcess[str], list[str]]:
    stand_ins = {
        "dpkg-query": f'[[ " {missing} " != *" $3 "* ]] && echo installed',
        "apt-get": 'echo "${ELEVATED:-}apt-get $*" >>calls; ' + f'[[ " $* " != *" {unknown} "* ]]',
        "id": f"echo {user}",
        "sudo": '[[ $1 == -n ]] || ELEVATED="sudo " "$@"' if has_sudo else "exit 1",
    }
    for name, body in stand_ins.items():
        Path(name).write_text(f"#!/bin/bash\n{body}\n")
        Path(name).chmod(0o755)
    Path("calls").touch()
    done = run(ROOT / "jobs/setup.sh", *groups, PATH=f"{Path.cwd()}:{os.environ['PATH']}")
    return done, Path("calls").read_text().splitlines()


def test_nothing_is_asked_when_nothing_is_missing() -> None:
    done, calls = set_up("build", missing="chromium", user=1000, has_sudo=False)
    assert (done.returncode, done.stderr, calls) == (0, "", [])


def test_root_installs_only_what_is_missing() -> None:
    done, (update, install) = set_up(missing="libfmt-dev cmake")
    assert done.returncode == 0 and update.endswith(" update")
    assert install.startswith("apt-get") and install.endswith("--no-install-recommends cmake libfmt-dev")


def test_another_user_goes_through_sudo() -> None:
    done, calls = set_up(missing="cmake", user=1000)
    assert done.returncode == 0 and [call.split()[0] for call in calls] == ["sudo", "sudo"]


def test_a_user_with_neither_is_told_what_to_ask_for() -> None:
    done, calls = set_up(missing="cmake", user=1000, has_sudo=False)
    assert (done.returncode, calls) == (1, [])
    assert "apt-get install --no-install-recommends cmake\n" in done.stderr


def test_a_package_that_the_system_lacks_costs_no_other() -> None:
    done, calls = set_up("test", missing="chromium man-db procps", unknown="chromium")
    assert done.returncode == 1 and "could not install chromium;" in done.stderr
    assert [call.split()[-1] for call in calls[2:]] == ["chromium", "man-db", "procps"]


def test_only_the_daemons_are_installed_with_service_commands_shadowed() -> None:
    _, (_, others, daemons) = set_up("all", missing="cmake munge slurmd")
    assert "DPkg::Path" not in others and others.endswith(" cmake")
    assert "DPkg::Path" in daemons and daemons.endswith(" munge slurmd")
