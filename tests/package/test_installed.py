"""What a user gets from `cmake --install` and from the Debian package."""

import os
import re
import shutil
import statistics
from pathlib import Path

import h5py
import pytest
from commands import ROOT, output_of, run, skip_unless_debian, without_the_clone

SMALL_PART = ["--only", "nodes=30", "--only", "filter=heat", "--only", "method=figlearn"]


def test_it_runs_a_sweep_under_mpirun_and_writes_its_page(prefix: Path) -> None:
    program, spec = prefix / "bin/figlearn", prefix / "share/figlearn/jobs/paper.toml"
    without_the_clone("mpirun", "-n", "2", program, "run", spec, "-o", "out.h5", *SMALL_PART)
    without_the_clone(program, "report", "out.h5", "-o", "page.html")
    with h5py.File("out.h5") as results:
        assert len(results["trials/f1"]) == 20 and statistics.median(results["trials/f1"]) > 0.9
    assert "vega" in Path("page.html").read_text()


def test_a_separate_project_builds_against_the_library_and_fits_a_graph(prefix: Path) -> None:
    shutil.copytree(ROOT / "tests/package/consumer", "source")
    without_the_clone("cmake", "-S", "source", "-B", "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    without_the_clone("cmake", "--build", "build")
    assert without_the_clone("build/ring").split() == ["0-1", "0-5", "1-2", "2-3", "3-4", "4-5"]


def test_the_package_names_its_dependencies(debian_package: Path) -> None:
    depends = output_of("dpkg-deb", "--field", debian_package, "Depends")
    for name in ("openmpi-bin", "libopenblas0", "libpetsc-real", "libslepc-real", "libhdf5-openmpi"):
        assert name in depends
    assert "-dev" not in depends


def test_the_slurm_scripts_are_installed_ready_to_run(prefix: Path) -> None:
    jobs = prefix / "share/figlearn/jobs"
    assert {script.name for script in jobs.glob("*.sbatch")} == {s.name for s in ROOT.glob("jobs/*.sbatch")}
    assert output_of(jobs / "submit-shards.sh", "--help").startswith("Submits")
    assert os.access(jobs / "export-plot.py", os.X_OK)


def test_one_hdf5_is_loaded(installed: Path) -> None:
    loaded = re.findall(r"^\s*(libhdf5\S*) =>", output_of("ldd", installed / "bin/figlearn"), re.MULTILINE)
    assert len([name for name in loaded if "_hl" not in name]) == 1, loaded


def test_version_and_provenance_name_the_commit(installed: Path) -> None:
    if not (ROOT / ".git").exists():
        pytest.skip("not a clone")
    commit = output_of("git", "-C", ROOT, "rev-parse", "HEAD")[:12]
    program, spec = installed / "bin/figlearn", installed / "share/figlearn/jobs/paper.toml"
    assert commit in output_of(program, "--version")
    output_of(program, "run", spec, "-o", "out.h5", *SMALL_PART, "--only", "repeat=0")
    with h5py.File("out.h5") as results:
        assert commit in str(results.attrs["commit"])


def test_version_names_the_mpi_the_blas_and_the_instruction_set(installed: Path) -> None:
    version = output_of(installed / "bin/figlearn", "--version", FIGLEARN_INSTRUCTION_SET="scalar")
    mpi = re.findall(r"\d+\.\d+\.\d+", output_of("mpirun", "--version"))[0]
    assert re.search(f"MPI: .*{mpi}", version)
    assert "BLAS: OpenBLAS" in version and "instruction set: scalar" in version


def test_the_reference_blas_is_warned_of_once(installed: Path) -> None:
    skip_unless_debian()
    reference = next(Path("/usr/lib").glob("*/blas/libblas.so.3"), None)
    if reference is None:
        pytest.skip("the reference BLAS is not installed")
    program, spec = installed / "bin/figlearn", installed / "share/figlearn/jobs/paper.toml"
    for preload, warnings in [("", 0), (reference, 1)]:
        done = run("mpirun", "-n", "2", "env", f"LD_PRELOAD={preload}", program, "run", spec,
                   "-o", f"{warnings}.h5", *SMALL_PART, "--only", "repeat=0")
        assert (done.returncode, done.stderr.count("reference BLAS")) == (0, warnings), done.stderr
