"""usage: bundle.py WHEEL PREFIX NOTICES FOLDER

Writes into the folder a copy of the wheel that also holds the libraries which its program loads from a conda
prefix, MPICH's launcher, their notices and those in NOTICES.

auditwheel would leave out the C++ library, of which conda-forge's packages need a newer one than old systems
have. Its renaming is not needed either, since no library here is ever loaded into Python's process.
"""

import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from notices import COMPILED_IN, Package, copy_notices, packages_in

SCRIPTS = Path(__file__).resolve().parents[1] / "drivers/python/scripts"
LAUNCHER = {"mpiexec": "bin/mpiexec.hydra", "hydra_pmi_proxy": "bin/hydra_pmi_proxy"}
C_LIBRARY = re.compile(r"(lib(c|m|dl|rt|pthread|resolv|util|mvec)\.so|ld-linux)")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries_of(program: Path, prefix: Path) -> dict[str, str]:
    """Each one's file in the prefix, by the name under which it is loaded."""
    found = {}
    for name, path in re.findall(r"(\S+) => (.*?)(?: \(0x\w+\))?$", output_of("ldd", program), re.MULTILINE):
        if Path(path).resolve().is_relative_to(prefix):
            found[name] = str(Path(path).resolve().relative_to(prefix))
        elif not C_LIBRARY.match(Path(name).name):
            sys.exit(f"{program.name} takes {name} from outside {prefix}: {path}")
    return found


def add_libraries(package: Path, prefix: Path, installed: dict[str, Package]) -> set[str]:
    """Returns the conda packages that they came from."""
    owners = {file: name for name, one in installed.items() for file in one.files}
    wanted = {f"bin/{name}": file for name, file in LAUNCHER.items()}
    for program in [package / "bin/figlearn", *(prefix / file for file in LAUNCHER.values())]:
        wanted |= {f"lib/{name}": file for name, file in libraries_of(program, prefix).items()}
    (package / "lib").mkdir()
    for place, file in wanted.items():
        # As downloaded, they hold no path of this machine.
        shutil.copy(installed[owners[file]].unpacked / file, package / place)
    for binary in package.glob("[bl]i[nb]/*"):
        output_of("strip", "--strip-unneeded", binary)
        # An RPATH, unlike a RUNPATH, comes before the LD_LIBRARY_PATH that a cluster's modules set.
        output_of("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN/../lib", binary)
    return {owners[file] for file in wanted.values()}


def platform_tag(package: Path) -> str:
    needs = output_of("readelf", "--version-info", *package.glob("[bl]i[nb]/*"))
    newest = max(map(int, re.findall(r"GLIBC_2\.(\d+)", needs)))
    return f"manylinux_2_{newest}_{platform.machine()}"


def bundle(wheel: Path, prefix: Path, more_notices: Path, folder: Path, scratch: Path) -> Path:
    wheel_tool = [sys.executable, "-m", "wheel"]
    output_of(*wheel_tool, "unpack", wheel, "--dest", scratch)
    (root,) = scratch.iterdir()
    installed = packages_in(prefix)
    shipped = add_libraries(root / "figlearn", prefix, installed)
    shutil.copy(SCRIPTS / "figlearn-mpiexec", root / f"{root.name}.data/scripts")

    notices = shutil.copytree(more_notices, root / f"{root.name}.dist-info/licenses/third-party")
    for name in shipped | set(COMPILED_IN):
        copy_notices(installed[name], notices)
    # GCC's libraries come with its exception to the GPL, but not with the GPL or libquadmath's LGPL.
    for holder, title in [("make", "GPL-3.0-for-GCC"), ("libnl", "LGPL-2.1-for-libquadmath")]:
        shutil.copy(installed[holder].unpacked / "info/licenses/COPYING", notices / title)

    description = root / f"{root.name}.dist-info/WHEEL"
    tag = f"py3-none-{platform_tag(root / 'figlearn')}"
    description.write_text(re.sub(r"(?m)^Tag: .*", f"Tag: {tag}", description.read_text()))
    output_of(*wheel_tool, "pack", root, "--dest-dir", scratch)
    (packed,) = scratch.glob("*.whl")
    folder.mkdir(exist_ok=True)
    return Path(shutil.move(packed, folder / packed.name))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    given = [Path(name).resolve() for name in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as temporary:
        written = bundle(given[0], given[1], given[2], given[3], Path(temporary))
    print(f"{written}: {written.stat().st_size / 1e6:.0f} MB")
