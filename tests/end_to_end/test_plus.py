"""figlearn-plus on the paper's inputs, and on real temperatures, where edges should join near places."""

import h5py
import netCDF4
import numpy as np
import pytest
from sweeps import trials


def test_the_headline_figures_on_the_papers_inputs(figlearn, root):
    inputs = (root / "jobs/paper.toml").read_text().partition("[[method]]")[0]
    (figlearn.folder / "plus.toml").write_text(inputs + '[[method]]\nname = "figlearn-plus"\n')
    figlearn("run", "plus.toml", "-o", "plus.h5", ranks=2)

    ours = trials(figlearn.folder / "plus.h5")
    assert len(ours["f1"]) == 180
    means = {kind: ours["f1"][ours["filter"] == kind].mean() for kind in set(ours["filter"])}
    assert means == pytest.approx({"heat": 0.992, "normal": 0.835, "highpass": 0.621}, abs=0.005)


def test_measurement_noise_costs_little(figlearn, root):
    inputs = (root / "jobs/paper.toml").read_text().partition("[[method]]")[0]
    inputs = inputs.replace("repeats = 20", "repeats = 20\nnoise = [0, 0.05]")
    (figlearn.folder / "noise.toml").write_text(inputs + '[[method]]\nname = "figlearn-plus"\n')
    figlearn("run", "noise.toml", "-o", "noise.h5", ranks=2)

    ours = trials(figlearn.folder / "noise.h5")
    for kind in "heat", "normal", "highpass":
        of_kind = ours["filter"] == kind
        clean, noisy = (ours["f1"][of_kind & (ours["noise"] == level)] for level in (0, 0.05))
        assert len(noisy) == 60 and noisy.mean() > clean.mean() - 0.03, kind


def states(folder):
    table = np.loadtxt(folder / "us-temperature/train.csv", delimiter=",", skiprows=1)
    return table, np.loadtxt(folder / "us-temperature/nodes.csv", delimiter=",", skiprows=1, usecols=(1, 2))


def pacific(folder):
    with netCDF4.Dataset(folder / "kaplan-sst/train.nc") as file:
        table = file["temperature"][:].filled(np.nan)
        places = np.column_stack([file["longitude"][:] % 360, file["latitude"][:]])
    sea = ~np.isnan(table).any(axis=0)
    return table[:, sea], np.asarray(places)[sea]


@pytest.mark.parametrize("step", [1, 60])
@pytest.mark.parametrize("read", [states, pacific])
def test_edges_join_near_neighbours(figlearn, reference_data, tmp_path, read, step):
    table, places = read(reference_data)
    np.save(tmp_path / "table.npy", table[::step])
    figlearn("learn", "table.npy", "-o", "model.h5", "--method", "figlearn-plus")
    with h5py.File(tmp_path / "model.h5") as model:
        edges = model["adjacency"][:] > 0

    distances = np.linalg.norm(places[:, None] - places, axis=2)
    among_eight_nearest = distances <= np.sort(distances, axis=1)[:, [8]]
    degree = edges.sum() / len(edges)
    near = (among_eight_nearest | among_eight_nearest.T)[edges].mean()
    print(f"{read.__name__}, {len(table[::step])} rows: mean degree {degree:.1f}, near {near:.2f}")
    assert 2 < degree < 10
    assert near > 0.7
