"""Commands inside what a launcher started, and on file systems without locks."""

import os
import subprocess

import h5py
import netCDF4
import numpy as np
import pytest
from sweeps import counts, spec

LEARN = '"$0" learn table.csv --force --method correlation -o'
VALUES = np.random.default_rng(0).normal(size=(40, 4))


@pytest.fixture
def launch(figlearn):
    """Runs a script, in which $0 is the program, in each of so many processes of mpirun."""
    np.savetxt(figlearn.folder / "table.csv", VALUES, delimiter=",")
    (figlearn.folder / "spec.toml").write_text(spec())

    def run_script(script, ranks=None):
        *launcher, program = figlearn.command(ranks=ranks)
        done = subprocess.run([*launcher, "sh", "-ec", script, program], cwd=figlearn.folder,
                              capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
    return run_script


def test_a_launched_script_runs_one_command_after_another(figlearn, launch):
    launch(f'"$0" learn --bogus || true; {LEARN} a.h5; {LEARN} b.h5; "$0" generate spec.toml -o in;'
           '"$0" run spec.toml -o out.h5 --only repeat=0; "$0" run spec.toml -o out.h5', ranks=1)
    assert counts(figlearn, "out.h5") == (2, 0, 0)


def test_one_of_two_tasks_learns_and_both_then_run_a_sweep(figlearn, launch):
    launch(f'[ $OMPI_COMM_WORLD_RANK$PMI_RANK = 1 ] || {LEARN} a.h5; "$0" run spec.toml -o out.h5', ranks=2)
    assert (figlearn.folder / "a.h5").exists() and counts(figlearn, "out.h5") == (2, 0, 0)


def test_a_process_alone_needs_no_folder_that_others_share(launch):
    """Processes that start together would remove it under each other. Here it cannot be made at all."""
    launch(f"TMPDIR=$PWD/table.csv {LEARN} a.h5")


def test_a_stray_petscrc_is_not_read(figlearn):
    (figlearn.folder / ".petscrc").write_text("-log_view\n")
    (figlearn.folder / "spec.toml").write_text(spec())
    assert figlearn("run", "spec.toml", "-o", "out.h5").stdout == ""


@pytest.mark.parametrize("flags", [[], ["--shard", "0/2"]])
@pytest.mark.parametrize("variables", [
    {"SLURM_STEP_NUM_TASKS": "2"},
    {"PMI_SIZE": "2", "PMI_RANK": "0", "MPI_LOCALNRANKS": "2"},
])
def test_copies_that_did_not_find_each_other_are_refused(figlearn, flags, variables):
    """The second set is what MPICH's mpirun gives a program that was built with Open MPI."""
    (figlearn.folder / "spec.toml").write_text(spec())
    done = figlearn("run", "spec.toml", "-o", "out.h5", *flags, env=os.environ | variables, status=2)
    assert "2 separate copies" in done.stderr and not (figlearn.folder / "out.h5").exists()


@pytest.mark.parametrize("error, setting", [(37, {}), (524, {"HDF5_USE_FILE_LOCKING": "TRUE"})])
def test_hdf5_and_netcdf_are_read_where_flock_fails(figlearn, error, setting):
    folder = figlearn.folder
    source = f"#include <errno.h>\nint flock(int file, int how) {{ errno = {error}; return -1; }}"
    subprocess.run(["g++", "-x", "c", "-shared", "-fPIC", "-o", folder / "flock.so", "-"],
                   input=source, text=True, check=True)
    with h5py.File(folder / "table.h5", "w") as file:
        file["x"] = VALUES
    with netCDF4.Dataset(folder / "table.nc", "w") as file:
        axes = [file.createDimension(name, size) for name, size in zip(("time", "node"), VALUES.shape)]
        file.createVariable("x", "f8", axes)[:] = VALUES
    for table in ("table.h5", "table.nc"):
        figlearn("learn", table, "-o", "model.h5", "--force", "--method", "correlation",
                 env=os.environ | setting | {"LD_PRELOAD": str(folder / "flock.so")})
