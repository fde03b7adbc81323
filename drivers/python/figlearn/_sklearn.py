"""scikit-learn's base classes, or without it the little of them that stands alone."""

import importlib.util
import inspect
import sys
from typing import TYPE_CHECKING, Any, Self

__all__ = ["BaseEstimator", "NotFittedError", "TransformerMixin", "refuse_other_names"]

if not TYPE_CHECKING and importlib.util.find_spec("sklearn") is not None:
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.exceptions import NotFittedError
else:

    class NotFittedError(ValueError, AttributeError):
        pass

    class BaseEstimator:
        def get_params(self, deep: bool = True) -> dict[str, Any]:
            """The constructor's arguments, by name."""
            return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

        def set_params(self, **parameters: Any) -> Self:
            """Changes some of the constructor's arguments."""
            known = self.get_params()
            for name, value in parameters.items():
                if name not in known:
                    raise ValueError(f"{type(self).__name__} has no parameter {name!r}")
                setattr(self, name, value)
            return self

        def __repr__(self) -> str:
            given = [
                f"{name}={getattr(self, name)!r}"
                for name, parameter in inspect.signature(type(self)).parameters.items()
                if getattr(self, name) is not parameter.default
            ]
            return f"{type(self).__name__}({', '.join(given)})"

    class TransformerMixin:
        if TYPE_CHECKING:

            def set_output(self, *, transform: str | None = None) -> Self: ...


def refuse_other_names(estimator: BaseEstimator, frame: Any) -> None:
    """In scikit-learn's own words, where it has them."""
    validate = getattr(sys.modules.get("sklearn.utils.validation"), "validate_data", None)
    if validate and hasattr(estimator, "feature_names_in_") and hasattr(frame, "columns"):
        validate(estimator, frame, reset=False, skip_check_array=True)
