"""Checking the Gaussian classifiers' parameters, weights and streams of labels."""

import warnings
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.estimator.validation import encode, merge_classes, require, require_choice
from fast.linalg.blas import Array, Indices
from fast.samples.slabs import as_array


def is_within(value: Any, least: float, most: float) -> bool:
    return isinstance(value, Real) and least <= float(value) <= most


def check_shared(model: Any, solvers: tuple[str, ...], named_shares: tuple[str, ...]) -> None:
    """Check the parameters that every Gaussian classifier has."""
    shrinkage, estimator, stores = (
        model.shrinkage,
        model.covariance_estimator,
        model.store_covariance,
    )
    require_choice("solver", model.solver, solvers)
    is_named = isinstance(shrinkage, str) and shrinkage in named_shares
    is_share = is_named or shrinkage is None or is_within(shrinkage, 0, 1)
    names = ", ".join(map(repr, named_shares))
    require(is_share, "shrinkage", f"None, {names} or a number from 0 to 1", shrinkage)
    require(is_within(model.tol, 0, np.inf), "tol", "a non-negative number", model.tol)
    require(isinstance(stores, bool | np.bool_), "store_covariance", "True or False", stores)
    can_fit = estimator is None or hasattr(estimator, "fit")
    require(can_fit, "covariance_estimator", "an estimator", estimator)


def sample_weights(given: ArrayLike, samples: int) -> Array:
    weights = _non_negative(given, "sample_weight")
    if weights.ndim == 0:
        return np.full(samples, weights)
    if weights.shape != (samples,):
        raise ValueError(
            f"X has {samples} samples, but sample_weight has the shape {weights.shape}."
        )
    return weights


def class_priors(given: ArrayLike, classes: int) -> Array:
    priors = _non_negative(given, "priors")
    if priors.shape != (classes,):
        raise ValueError(
            f"There are {classes} classes, but priors has the shape {priors.shape}. Give one "
            "prior a class, in the order of classes_; to partial_fit, pass all classes at first."
        )
    if not priors.any():
        raise ValueError("priors are all zero.")
    if abs(priors.sum() - 1) > 1e-5:
        warnings.warn("The priors do not sum to 1. Renormalizing.", UserWarning, stacklevel=2)
    return priors / priors.sum()


def joined_classes(known: NDArray[Any], y: NDArray[Any]) -> tuple[NDArray[Any], Indices, Indices]:
    """Return the known and the new labels as one list, and the positions of both in it."""
    classes, codes = encode(merge_classes(known, y))
    if len(classes) == len(known):
        return known, np.arange(len(known)), np.argsort(codes[: len(known)])[codes[len(known) :]]
    return classes, codes[: len(known)], codes[len(known) :]


def _non_negative(given: ArrayLike, name: str) -> Array:
    try:
        if (values := as_array(given)).dtype.kind == "c":
            raise TypeError("it is complex")
        values = values.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from error
    if not np.isfinite(values.sum()):
        raise ValueError(f"{name} must be finite, with a finite sum.")
    if (values < 0).any():
        raise ValueError(f"{name} must be non-negative.")
    return values
