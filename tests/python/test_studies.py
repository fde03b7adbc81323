"""Groups, covariates and comparisons from Python, against the program and scikit-learn."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import figlearn

NODES = list("abcdef")


@pytest.fixture
def people():
    """Two triangles in each of 24 persons. In the ill ones, c is also linked to d."""
    random = np.random.default_rng(0)
    tables = {}
    for k in range(24):
        links = np.kron(np.eye(2), 1 - np.eye(3)) * 0.3
        links[2, 3] = links[3, 2] = 0.3 * (k % 2)
        rows = random.multivariate_normal(4 * random.normal(size=6), np.linalg.inv(np.eye(6) - links), 400)
        tables[f"p{k:02}"] = pd.DataFrame(rows, columns=NODES)
    design = pd.DataFrame(
        {"state": ["well", "ill"] * 12, "age": random.uniform(20, 60, 24)}, index=list(tables)
    )
    return tables, design


def test_a_comparison_is_the_programs(people, program):
    tables, design = people
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    design.to_csv("design.csv")
    flags = ["--design", "design.csv", "--by", "state", "--covariates", "age", "-o", "d.csv"]
    program("compare", *(f"{name}.csv" for name in tables), *flags)
    stacked = (
        pd.concat(tables, names=["who", None])
        .reset_index("who")
        .join(design, on="who")
        .reset_index(drop=True)
    )
    for found in [
        figlearn.compare(tables, design["state"][::-1], covariates=design[["age"]][::-1]),
        figlearn.compare(stacked, "state", groups="who", covariates=["age"]),
    ]:
        pd.testing.assert_frame_equal(found, pd.read_csv("d.csv"), rtol=1e-4)
        assert (found["source"][0], found["target"][0], found.attrs["conditions"]) == (
            "c",
            "d",
            ("ill", "well"),
        )
    drawn = figlearn.plot_differences(found, Figure().subplots(), fdr=0.001)
    assert [text.get_text() for text in drawn.texts] == ["c", "d"]
    with pytest.raises(ValueError, match="23 values for 24 tables"):
        figlearn.compare(list(tables.values()), list(design["state"])[1:])


def test_named_tables_are_matched_by_name_and_never_by_position(people):
    tables, design = people
    labels = design["state"].reset_index(drop=True).sort_values()
    for name in (int, str):
        numbered = {name(k): table for k, table in enumerate(tables.values())}
        found = figlearn.compare(numbered, labels, permutations=200)
        assert (found["source"][0], found["target"][0]) == ("c", "d")
        assert found["q"][0] < 0.05
    with pytest.raises(ValueError, match="nothing for the tables"):
        figlearn.compare(tables, labels)
    drawn = figlearn.plot_differences(found, Figure().subplots(), fdr=1e-9)
    assert "No pair differs" in drawn.texts[0].get_text()
    with pytest.warns(UserWarning, match="only count a group's rows.*day"):
        figlearn.compare([table.assign(day=range(400)) for table in tables.values()], list(design["state"]))


def test_strengths_classify_new_subjects(people):
    tables, design = people
    known, new = list(tables.values())[:16], list(tables.values())[16:]
    model = figlearn.GraphLearner(fdr=0.05).fit(known)
    assert model.groups_ == list(range(16))
    assert_allclose(model.group_features(known), model.group_features(), atol=1e-12)
    assert_array_equal(model.group_features()[:, 0], model.group_strengths()[:, 0, 1])
    classifier = make_pipeline(StandardScaler(), LogisticRegression())
    classifier.fit(model.group_features(edges_only=True), design["state"][:16])
    model.save("model.h5")
    features = figlearn.load("model.h5").group_features(new, edges_only=True)
    assert classifier.score(features, design["state"][16:]) >= 7 / 8


def test_groups_are_filled_at_their_own_levels(people):
    truth = pd.concat(people[0].values(), ignore_index=True)
    who = np.repeat(np.arange(24) * 10, 400)
    gaps = truth.mask(np.random.default_rng(1).random(truth.shape) < 0.1)
    imputer = figlearn.Imputer(require=[("a", "f")], bootstrap=5)
    errors = (imputer.fit_transform(gaps, groups=who) - truth)[gaps.isna()]
    assert np.nanmean(errors**2) < 1.3
    assert imputer.groups_[:2] == [0, 10]
    required = pd.DataFrame(imputer.edges(details=True)).set_index(["source", "target"]).loc["a", "f"]
    assert required["lowest"] < 0 < required["highest"]
    with pytest.raises(ValueError, match="groups="):
        imputer.transform(gaps)


def test_a_graph_is_drawn_as_asked(people):
    model = figlearn.GraphLearner().fit(people[0])
    assert_array_equal(model.communities_ == model.communities_[0], [True] * 3 + [False] * 3)
    places = {node: (k, k**2) for k, node in reversed(list(enumerate(NODES)))}
    axes = model.plot_graph(
        Figure().subplots(), colors=["red"] * 5 + ["blue"], sizes=range(10, 70, 10), places=places
    )
    lines, dots = axes.collections
    assert_array_equal(dots.get_offsets(), [places[node] for node in NODES])
    assert_array_equal(dots.get_sizes(), range(10, 70, 10))
    assert_array_equal(dots.get_facecolors()[-1], to_rgba("blue"))
    strengths = [model.strengths_[int(a[0]), int(b[0])] for a, b in lines.get_segments()]
    assert np.corrcoef(strengths, lines.get_linewidths())[0, 1] > 0.999
    axes = model.plot_graph(Figure().subplots(), colors=["$\\left"] * 3 + ["_right"] * 3)
    axes.figure.savefig(io.BytesIO())
    assert [text.get_text() for text in axes.get_legend().get_texts()][-2:] == ["$\\left", "_right"]
    with pytest.raises(ValueError, match="lacks 'f'"):
        model.plot_graph(axes, sizes=dict.fromkeys("abcde", 1))
