import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

import figlearn

pytestmark = pytest.mark.filterwarnings("ignore::figlearn.FiglearnWarning")


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("kind", [figlearn.GraphLearner, figlearn.Imputer])
def test_check_estimator(kind):
    results = estimator_checks.check_estimator(kind(), on_fail=None)
    assert len(results) > 30
    # scikit-learn runs that one only where SciPy was started for other libraries' arrays.
    others = {one["check_name"]: one["exception"] for one in results if one["status"] != "passed"}
    assert set(others) <= {"check_array_api_input"}, others


@pytest.mark.parametrize(
    "check",
    [
        "check_dataframe_column_names_consistency",
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_global_output_transform_pandas",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_get_feature_names_out_error",
    ],
)
def test_the_checks_that_check_estimator_leaves_out(check):
    getattr(estimator_checks, check)("Imputer", figlearn.Imputer())


def test_in_a_pipeline_and_a_search(ring):
    features = pd.DataFrame(ring[0][:300, 1:]).add_prefix("x")
    features[np.random.default_rng(1).random(features.shape) < 0.1] = np.nan
    pipeline = make_pipeline(figlearn.Imputer(), StandardScaler(), Ridge()).set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"imputer__method": ["auto", "glasso"]}, cv=2, error_score="raise")
    search.fit(features, ring[0][:300, 0])
    assert search.best_score_ > 0.2
    assert list(search.best_estimator_[-1].feature_names_in_) == list(features.columns)


def test_a_pickle_keeps_the_model_and_a_clone_drops_it(series):
    model = figlearn.Imputer("glasso", folds=2).fit(series)
    assert_array_equal(pickle.loads(pickle.dumps(model)).transform(series), model.transform(series))
    assert clone(model).get_params() == model.get_params()
    for use in ("edges", "to_networkx", "to_sparse", "summary", "plot_graph", "plot_filter"):
        with pytest.raises(NotFittedError):
            getattr(clone(model), use)()


def test_transform_insists_on_the_columns_and_impute_matches_them(series):
    model = figlearn.Imputer().fit(series)
    backwards = series.iloc[:, ::-1]
    with pytest.raises(ValueError, match="same order"):
        model.transform(backwards)
    with pytest.raises(ValueError, match="(?s)other.*stuck"):
        model.transform(series.rename(columns={"stuck": "other"}))
    with pytest.warns(figlearn.FiglearnWarning, match="lacks the model's 'sensor a'"):
        model.impute(series.rename(columns={"sensor a": "other"}))
    filled = model.impute(backwards.assign(extra=np.nan)).values
    pd.testing.assert_frame_equal(filled[series.columns], model.transform(series))
    assert filled["extra"].isna().all()


def test_numbers_are_names_too(ring):
    frame = pd.DataFrame(ring[0]).mask(np.eye(1500, 10, dtype=bool))
    for fitted, given in [(frame, frame.iloc[:, ::-1]), (frame.iloc[:, ::-1], frame)]:
        model = figlearn.Imputer("glasso").fit(fitted)
        with pytest.raises(ValueError, match="same order"):
            model.transform(given)
        assert_array_equal(model.impute(given).values[fitted.columns], model.transform(fitted))


def test_a_second_fit_forgets_the_first(series, ring):
    model = figlearn.GraphLearner().fit(series).fit(ring[0])
    assert not hasattr(model, "feature_names_in_")
    assert (model.n_features_in_, model.has_memory_) == (10, False)
