"""Configuring on a machine whose libraries are elsewhere, or missing."""

import subprocess
from pathlib import Path

from commands import BUILD, ROOT, output_of, run, skip_unless_debian


def configure(*options: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return run("cmake", "-S", ROOT, "-B", "build", "-G", "Ninja", *options, **variables)


def build_in_place(module: str, folder: Path) -> None:
    """Lays out the system's copy as `make` leaves one under PETSC_DIR/PETSC_ARCH."""
    system = Path(output_of("pkg-config", "--variable=prefix", module).strip())
    (folder / "lib/pkgconfig").mkdir(parents=True)
    (folder / "include").symlink_to(system / "include")
    for library in system.glob("lib/*.so*"):
        (folder / "lib" / library.name).symlink_to(library)
    description = (system / f"lib/pkgconfig/{module}.pc").read_text()
    (folder / f"lib/pkgconfig/{module}.pc").write_text(description.replace(str(system), str(folder)))


def test_petsc_dir_and_slepc_dir_come_before_the_systems(tmp_path: Path) -> None:
    skip_unless_debian()
    wrong = configure(PETSC_DIR=str(tmp_path / "nowhere"))
    assert wrong.returncode != 0 and "PETSC_DIR is" in wrong.stderr and "nowhere" in wrong.stderr

    build_in_place("PETSc", tmp_path / "petsc/arch-opt")
    build_in_place("slepc", tmp_path / "slepc/arch-opt")
    done = configure(PETSC_DIR=f"{tmp_path}/petsc", SLEPC_DIR=f"{tmp_path}/slepc", PETSC_ARCH="arch-opt")
    assert done.returncode == 0, done.stderr
    rules = Path("build/build.ninja").read_text()
    for name in ("petsc", "slepc"):
        assert f"{tmp_path}/{name}/arch-opt/include" in rules
        assert f"{tmp_path}/{name}/arch-opt/lib/lib{name}" in rules


def test_one_message_names_all_that_is_missing(tmp_path: Path) -> None:
    knows_nothing = tmp_path / "pkg-config"
    knows_nothing.write_text('#!/bin/sh\n[ "$1" = --version ] && echo 1.0\n')
    knows_nothing.chmod(0o755)
    done = configure("-DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON", f"-DPKG_CONFIG_EXECUTABLE={knows_nothing}")
    assert done.returncode != 0 and done.stderr.count("CMake Error") == 1, done.stderr
    for words in ("PETSc 3.18", "PETSC_DIR", "libpetsc-real-dev", "SLEPC_DIR", "libhwy-dev", "libfmt-dev"):
        assert words in done.stderr
    assert "fmt 9" in Path("build/missing.txt").read_text().splitlines()


def test_an_hdf5_that_cannot_do_without_locks_is_refused(tmp_path: Path) -> None:
    for version, is_enough in [("1.10.6", False), ("1.12.0", False), ("1.12.1", True)]:
        finder = f"include(${{CMAKE_ROOT}}/Modules/FindHDF5.cmake)\nset(HDF5_VERSION {version})\n"
        (tmp_path / "FindHDF5.cmake").write_text(finder)
        done = configure(f"-DCMAKE_MODULE_PATH={tmp_path}")
        assert (done.returncode == 0) == is_enough == ("HDF5 1.10.7" not in done.stderr), done.stderr


def test_eigen_is_taken_from_version_3_4_on(tmp_path: Path) -> None:
    for version, is_enough in [("3.3.9", False), ("5.0.1", True)]:
        (tmp_path / "Eigen3Config.cmake").write_text("add_library(Eigen3::Eigen INTERFACE IMPORTED)\n")
        # As Eigen 5 does, it takes a request for another major version to be unfit.
        (tmp_path / "Eigen3ConfigVersion.cmake").write_text(f"set(PACKAGE_VERSION {version})\n")
        done = configure(f"-DEigen3_DIR={tmp_path}")
        assert (done.returncode == 0) == is_enough == ("Eigen 3.4" not in done.stderr), done.stderr
        assert f"={tmp_path}\n" in Path("build/CMakeCache.txt").read_text()


def test_the_job_scripts_build_all_that_is_installed() -> None:
    stand_ins = 'prepare_build() { :; }; compile() { echo "$1"; }'
    targets = output_of("bash", "-c", f'source "$0"; {stand_ins}; start_job', ROOT / "jobs/common.sh",
                        FIGLEARN="")
    commands = output_of("ninja", "-C", BUILD, "-t", "commands", *targets.split())
    for product in ("-o figlearn ", "figlearn.1", "figlearn.bash", "-o libfiglearn.so"):
        assert product in commands


def test_each_file_includes_the_headers_that_the_newest_fmt_asks_for() -> None:
    """fmt 11 moved join to ranges.h, and since 12.2 core.h lacks format."""
    sources = {path: path.read_text() for folder in ("src", "drivers", "tests", "calibration")
               for path in (ROOT / folder).rglob("*.[ch]pp")}
    assert [path for path, text in sources.items()
            if "<fmt/core.h>" in text or ("fmt::join" in text and "<fmt/ranges.h>" not in text)] == []
