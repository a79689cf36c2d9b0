"""Opening the pickles of formats 1 and 2. They name modules and classes that have since moved.

A step takes an estimator's attributes to the plain form of ``fast.linalg.records``.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from fast.linalg.records import fingerprint, plain

State = dict[str, Any]

EXACT = {"record": "resolution", "relative": 0.0, "step": 0.0}
"""These formats took every value for exact."""
OLD_NAMES = {
    "ulda": "ULDA",
    "olda": "OLDA",
    "rolda": "ROLDA",
    "sparse_ulda": "SparseULDA",
    "incremental": "IncrementalLDA",
    "kernels": "",
    "kernels.growing": "Growing",
    "kernels.updating": "Stream",
    "kernels.running_means": "RunningMeans",
    "kernels.running_scatter": "RunningScatter",
    "gaussian.chunks": "Chunk",
    "gaussian.moments": "Moments",
    "gaussian.kurtosis": "Kurtosis",
    "gaussian.shrinkage": "Covariance",
    "gaussian.whitening": "Dense LowRank",
}
"""The other estimators are still in the modules that those formats name."""


class _Old(SimpleNamespace):
    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments


def install(estimators: Mapping[str, Any]) -> None:
    """Make the old names importable. A private class that is gone gets a stand-in."""
    for place, names in OLD_NAMES.items():
        try:
            module = import_module(f"fast.{place}")
        except ModuleNotFoundError:
            module = sys.modules[f"fast.{place}"] = ModuleType(f"fast.{place}")
        for name in names.split():
            vars(module).setdefault(name, estimators.get(name, _Old))


def migrated(state: State, version: int, classes: list[str]) -> State:
    """``classes`` names the estimator's class and its bases."""
    if version >= 3:
        return state
    for name, scale in (("IDRQR", "within"), ("CompleteLDA", "unit")):
        if name in classes:
            state.setdefault("scale", scale)
    if "_means" in state:
        state["_means"] = _record("running means", state["_means"], resolution=EXACT)
    if "_scatter" in state:
        state["_scatter"] = _record("running scatter", state["_scatter"])
    if "_stream" in state:
        old = state["_stream"]
        state["_stream"] = _record(
            "stream", old, Q=old.Q.arguments[0], packed=old.packed.arguments[0]
        )
        state.update(_features=np.arange(len(old.G)), _resolution=EXACT)
    return _gaussian(state) if "_layout" in state else state


def _gaussian(state: State) -> State:
    old = SimpleNamespace(_kept=None, _covariance=None)
    for name in (
        *("_layout", "_moments", "_kept", "_waits_for", "_log_priors", "_span", "_whitenings"),
        *("_covariances", "_covariance", "_fitted_shrinkage", "_W", "_centroids", "_gaps"),
        *("_coef", "_intercept"),
    ):
        if name in state:
            setattr(old, name, state.pop(name))
    state["_memory"] = _memory(old)
    if old._waits_for:
        state["_rule"] = {"record": "waiting", "reason": old._waits_for}
    else:
        state["_rule"] = _linear(old, state) if "coef_" in state else _quadratic(old, state)
    return state


def _memory(old: Any) -> State:
    if old._kept is not None and old._kept.arguments[0] is not None:
        X, codes, weights = old._kept.arguments
        samples = {"X": plain(X), "codes": codes, "weights": weights, "resolution": EXACT}
        return {"record": "kept", "samples": {"record": "samples", **samples}}
    if old._kept is not None or old._layout == "by products":
        return {"record": "lost", "cause": "dask" if old._kept is None else "file"}
    parts = tuple(
        _record(
            "moments", p, resolution=EXACT, kurtosis=p.kurtosis and _record("kurtosis", p.kurtosis)
        )
        for p in old._moments
    )
    return {"record": "summary", "grouping": old._layout, "parts": parts}


def _linear(old: Any, state: State) -> State:
    coef, shrinkage = state["coef_"], getattr(old, "_fitted_shrinkage", None)
    if old._covariance is not None:
        share = max(1 - old._covariance.terms[0][0] ** 2, 0) if old._covariance.ridge.any() else 0
        shrinkage = {"kurtosis": "auto", "pooled": share}.get(old._layout)
    common = coef[0] - old._coef[0]
    return {
        "record": "linear rule",
        "W": old._W,
        "origin": state["xbar_"],
        "centroids": old._centroids,
        "log_priors": old._log_priors,
        "common": common if len(coef) > 1 and common.any() else None,
        "shrinkage": shrinkage,
        "published": fingerprint(coef, state["intercept_"]),
    }


def _quadratic(old: Any, state: State) -> State:
    kinds = {False: "dense whitening", True: "low-rank whitening"}
    return {
        "record": "quadratic rule",
        "present": np.array(list(old._covariances)),
        "means": state["means_"],
        "log_priors": old._log_priors,
        "covariances": tuple(_record("covariance", each) for each in old._covariances.values()),
        "whitenings": tuple(
            _record(kinds[hasattr(S, "core")], S) for S in old._whitenings.values()
        ),
        "span": old._span,
    }


def _record(kind: str, old: Any, **changes: Any) -> State:
    return {"record": kind, **vars(old), **changes}
