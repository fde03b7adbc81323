"""The count of threads holds, whatever the BLAS would do and whatever the system allows."""

import os
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM
from sweeps import spec, wait_until

# An OpenMP build of OpenBLAS asks OpenMP for the count at each product. This notes what it would be told.
SPY = """
#include <dlfcn.h>
#include <cstdio>
extern "C" int omp_get_max_threads();
template <typename... Arguments> void product(const char* name, Arguments... arguments) {
  std::printf("threads %d\\n", omp_get_max_threads());
  reinterpret_cast<void (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}
using P = void*;
extern "C" void dgemm_(P a, P b, P c, P d, P e, P f, P g, P h, P i, P j, P k, P l, P m) {
  product("dgemm_", a, b, c, d, e, f, g, h, i, j, k, l, m);
}
"""


@pytest.fixture(scope="module")
def spy(tmp_path_factory):
    library = tmp_path_factory.mktemp("spy") / "spy.so"
    subprocess.run(["g++", "-x", "c++", "-shared", "-fPIC", "-fopenmp", "-o", library, "-"],
                   input=SPY, text=True, check=True)
    return {"LD_PRELOAD": str(library), "OMP_NUM_THREADS": "7"}


@pytest.mark.parametrize("threads", [1, 2])
def test_every_thread_of_a_sweep_keeps_to_the_count(figlearn, spy, threads):
    text = spec("repeats = 1\nsamples = 1500", 'model = "watts-strogatz"\nnodes = 400',
                method='name = "auto"')
    (figlearn.folder / "spec.toml").write_text(text)
    said = figlearn("run", "spec.toml", "-o", "out.h5", "--threads", threads, env=os.environ | spy).stdout
    assert max(int(line.split()[1]) for line in said.splitlines()) == threads


def test_a_killed_run_leaves_no_mark_of_openmp(figlearn, spy):
    (figlearn.folder / "spec.toml").write_text(spec("repeats = 100_000"))
    with subprocess.Popen(figlearn.command("run", "spec.toml", "-o", "out.h5"), cwd=figlearn.folder,
                          env=os.environ | spy, stdout=subprocess.DEVNULL) as process:
        wait_until((figlearn.folder / "out.h5.journal").exists)
        process.kill()
    assert list(Path("/dev/shm").glob(f"__KMP_*_{process.pid}_*")) == []


@pytest.mark.parametrize("variables", [{}, {"OPENBLAS_NUM_THREADS": "4"}])
def test_commands_work_where_no_thread_can_be_started(figlearn, variables):
    (figlearn.folder / "spec.toml").write_text(spec())
    figlearn("run", "spec.toml", "-o", "out.h5")
    np.savetxt(figlearn.folder / "table.csv", np.random.default_rng(0).normal(size=(99, 4)), delimiter=",")
    figlearn("learn", "table.csv", "-o", "model.h5")

    def limit():
        # The limit does not bind root.
        if os.geteuid() == 0:
            os.setresuid(65534, 65534, 65534)
        resource.setrlimit(resource.RLIMIT_NPROC, (1, 1))

    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        for file in (PROGRAM, *figlearn.folder.iterdir()):
            shutil.copy(file, folder)
        for command in ("status out.h5", "table out.h5", "impute model.h5 table.csv -o filled.csv"):
            done = subprocess.run(["./figlearn", *command.split()], cwd=folder, env=os.environ | variables,
                                  preexec_fn=limit, capture_output=True, text=True, timeout=60)
            assert done.returncode == 0, done.stderr
