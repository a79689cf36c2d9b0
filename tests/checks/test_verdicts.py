"""Answers that cannot be measured, and claims that do not apply, get a verdict and a reason."""

from functools import partial

import numpy as np
import pytest

import fast
from reference import Verdict
from tests.checks.planting import MISSING, crash, judged, refuse, trial
from tests.datasets import arrays

TWO_FEATURES = np.array([[0.0, 1], [1, 0], [2, 2], [4, 1], [3, 5], [1, 7]]), [0, 0, 0, 1, 1, 1]
ONE_FEATURE = TWO_FEATURES[0][:, :1], TWO_FEATURES[1]
CROSS = np.array([[-2.0, 1], [-2, -1], [2, 1], [2, -1]]), [0, 0, 1, 1]


def shorter(values, *_):
    return values[:-1]


def nan(values, *_):
    return values * np.nan


def strangers(labels, *_):
    return np.append(labels[:-1], 99)


def scribble(result, X, *_):
    X[0] += 1
    return result


def table(*rows):
    names = [f"{row[0]}-{number}" for number, row in enumerate(rows)]
    return pytest.mark.parametrize(("claim", "data", "changes", "reason"), rows, ids=names)


@table(
    ("estimator.answers", "tall", {"scalings_": lambda G: G[:, :0]}, "no columns"),
    ("estimator.answers", "tall", {"fit": crash}, "IndexError"),
    ("estimator.accepts", "tall", {"fit": refuse}, "planted"),
    ("estimator.keeps-input", "tall", {"transform": scribble}, "was changed"),
    ("estimator.keeps-input", "tall", {"fit": scribble, "transform": MISSING}, "was changed"),
    ("estimator.nearest-mean", "tall", {"predict": crash}, "IndexError"),
    ("estimator.nearest-mean", "tall", {"predict": shorter}, "one of the classes"),
    ("estimator.nearest-mean", "tall", {"predict": strangers}, "one of the classes"),
    ("diagonalization.eigenvalues", "tall", {"eigenvalues_": nan}, "NaN"),
    ("diagonalization.eigenvalues", "tall", {"eigenvalues_": shorter}, "2 eigenvalues for 3"),
    ("diagonalization.eigenvalues", "tall", {"eigenvalues_": -np.ones(3)}, ""),
    ("diagonalization.eigenvalues", "tall", {"eigenvalues_": lambda e: [*e, 1e-6]}, ""),
    ("diagonalization.signs", "tall", {"scalings_": lambda G: G * [1, 1, -1]}, "not positive"),
    ("diagonalization.signs", "tall", {"scalings_": lambda G: G * [1, 0, 1]}, "not positive"),
    ("fisher.reported-ratios", "tall", {"eigenvalues_": nan}, "NaN"),
    ("fisher.reported-ratios", "tall", {"eigenvalues_": shorter}, "2 eigenvalues for 3"),
    ("fisher.reported-ratios", "tall", {"scalings_": lambda G: G * [1, 1, 0]}, ""),
    ("gsvd.pairs", "tall", {"sines_": shorter}, "shape"),
    ("foley-sammon.successive-maxima", "tall", {"scalings_": lambda G: G[:, :2]}, "only 2"),
    ("sparse.support", "wide", {"get_support": crash}, "IndexError"),
    ("sparse.support", "wide", {"get_support": np.logical_not}, "mask"),
    ("rolda.solves", "tall", {"regularization_": MISSING}, "is None"),
    ("rolda.solves", "tall", {"regularization_": -1e-9}, "is -1e-09"),
    ("rolda.solves", "tall", {"regularization_": np.inf}, "is inf"),
    ("rolda.lambda", "tall", {"regularization_": "auto"}, "is nan"),
    ("rolda.bound", "tall", {"distance_bound_": -0.5}, "is -0.5"),
    ("rolda.bound", "tall", {"distance_bound_": "small"}, "is nan"),
    ("rolda.distance", "tall", {"distance_bound_": np.nan}, "nan"),
    ("rolda.given-lambda", "tall", {"transform": crash}, "IndexError"),
    ("rolda.limit", "tall", {"transform": crash}, "IndexError"),
    ("rlda.directions", "tall", {"regularization_": MISSING}, "has no regularization_"),
    ("rlda.eigenvalues", "tall", {"eigenvalues_": shorter}, "2 eigenvalues for 3"),
    ("rda.predicts", "unbalanced", {"predict": shorter}, "one of the classes"),
    ("rda.predicts", "unbalanced", {"predict": strangers}, "one of the classes"),
    ("rda.scores", "unbalanced", {"decision_function": lambda s, _: s[:, 0]}, "shape"),
    ("rda.scores", TWO_FEATURES, {"decision_function": lambda s, _: s + 1}, ""),
    ("estimator.gives-probabilities", "tall", {"predict_proba": nan}, "NaN"),
    ("estimator.keeps-samples", "tall", {"predict": scribble}, "was changed"),
    ("estimator.keeps-samples", "tall", {"predict_proba": scribble}, "was changed"),
    ("gaussian.priors", "tall", {"priors_": shorter}, "shape"),
    ("gaussian.explained-variance", "tall", {"explained_variance_ratio_": nan}, "NaN"),
    ("gaussian.explained-variance", "tall", {"explained_variance_ratio_": []}, "sum to 0"),
    (
        "gaussian.posterior",
        "tall",
        {"predict_proba": lambda p, X: p if len(X) == 40 else crash()},
        "IndexError",
    ),
    ("incremental.batch", "tall", {"classes_": strangers}, "classes_"),
    ("incremental.batch", "tall", {"classes_": lambda labels: [*labels, 0]}, "classes_"),
    ("incremental.batch", "tall", {"classes_": lambda labels: labels[::-1]}, ""),
    ("incremental.one-by-one", "tall", {"partial_fit": crash}, "IndexError"),
    ("least-squares.batch", "tall", {"scalings_": lambda G: G[:, 1:]}, "3 columns for 4"),
    ("least-squares.batch", "tall", {"scalings_": np.zeros_like}, ""),
    ("least-squares.batch", "tall", {"classes_": strangers}, "each label once"),
    ("streaming.any-chunks", TWO_FEATURES, {"classes_": lambda c: [*c, 0]}, "each label once"),
    ("streaming.any-chunks", TWO_FEATURES, {"classes_": strangers}, "each label once"),
    ("streaming.any-chunks", TWO_FEATURES, {"partial_fit": refuse}, "planted"),
    ("streaming.up-to-date", TWO_FEATURES, {"transform": lambda Z, _: 2 * Z}, ""),
    ("spanning-set.untruncated", TWO_FEATURES, {"scalings_": lambda G: G[:, :0]}, "no directions"),
    ("spanning-set.untruncated", TWO_FEATURES, {"partial_fit": crash}, "with the threshold 0.0"),
    ("spanning-set.kept-scatter", "tall", {"singular_values_": lambda s: s - s[-1]}, "positive"),
    ("complete.batch", "tall", {"scalings_": lambda G: G[:, 1:]}, "5 columns"),
)
def test_it_fails(claim, data, changes, reason):
    judgement = judged(claim, trial(claim, data, **changes))
    assert judgement.verdict is Verdict.FAIL
    assert reason in judgement.note


@table(
    ("estimator.projects", "tall", {"has_own_transform": False}, "no transform"),
    ("diagonalization.eigenvalues", "tall", {"eigenvalues_": MISSING}, "no eigenvalues_"),
    ("diagonalization.shortest-first", "tall", {}, "no eigenvalues are equal"),
    ("fisher.reported-ratios", "tall", {"eigenvalues_": MISSING}, "no eigenvalues_"),
    ("fisher.pseudo-inverse", CROSS, {}, "only in the null space"),
    ("gsvd.pairs", "tall", {"sines_": MISSING}, "no cosines_ and sines_"),
    ("null-space.collapses", "tall", {}, "has within-class scatter"),
    ("pca.discriminants", "tall", {"n_principal": 7}, "from 1 to rank"),
    ("sparse.support", "wide", {"get_support": MISSING}, "no get_support"),
    ("sparse.collapse", "tall", {}, "separated perfectly"),
    ("invariance.rotation", ONE_FEATURE, {}, "one feature"),
    ("invariance.scale", "tall", {"scalings_": lambda G: G[:, [0, 1, 2, 0]]}, "are free"),
    ("rolda.lambda", "tall", {"regularization": 1.0}, "was given"),
    ("rolda.lambda", CROSS, {}, "every lambda"),
    ("rolda.bound", "tall", {"distance_bound_": MISSING}, "no distance_bound_"),
    ("rolda.bound", "tall", {"regularization_": MISSING}, "no regularization_"),
    ("rolda.distance", "tall", {"scalings_": lambda G: G[:, [0, 1, 2, 0]]}, "are free"),
    ("rolda.limit", "tall", {"regularization": MISSING, "get_params": MISSING}, "no parameter"),
    *[
        (f"rolda.{name}", (TWO_FEATURES[0] * factor, TWO_FEATURES[1]), {}, "range of float64")
        for name in ("solves", "given-lambda", "limit")
        for factor in (1e-140, 1e140)
    ],
    ("gaussian.accepts", "wide", {}, "singular"),
    ("quadratic.accepts", "singleton classes", {}, "singular"),
    ("gaussian.separating-feature", "constant columns", {}, "no feature"),
    ("idr-qr.batch", "tall", {"mu": -1}, "the model's mu"),
    ("spanning-set.kept-scatter", "tall", {"threshold": MISSING}, "no parameter"),
)
def test_it_does_not_apply(claim, data, changes, reason):
    judgement = judged(claim, trial(claim, data, **changes))
    assert judgement.verdict is Verdict.NOT_APPLICABLE
    assert reason in judgement.note


def longer(G):
    return np.column_stack([G, np.ones(len(G))])


def backwards(array):
    return array[..., ::-1]


@table(
    ("estimator.answers", TWO_FEATURES, {}, ""),
    ("estimator.keeps-input", "tall", {"transform": MISSING}, ""),
    ("estimator.projects", "tall", {}, "centring: the mean"),
    ("estimator.projects", "tall", {"scalings_": np.copy, "xbar_": 0}, "centring: none"),
    ("estimator.projects", "tall", {"transform": lambda Z, _: Z + 0.02}, "centring: another point"),
    ("estimator.projects", "tall", {"transform": lambda Z, _: Z + 0.008}, "centring: the mean"),
    ("estimator.projects", CROSS, {}, ""),
    ("estimator.projects", "tall", {"scalings_": lambda G: G * [1, 1, 0]}, "centring: the mean"),
    (
        "diagonalization.eigenvalues",
        "tall",
        {"scalings_": longer},
        "eigenvalues: those of S_t^+ S_b",
    ),
    (
        "diagonalization.eigenvalues",
        "tall",
        {"scalings_": lambda G: G[:, :2], "eigenvalues_": shorter},
        "eigenvalues: those of S_t^+ S_b",
    ),
    ("invariance.rotation", TWO_FEATURES, {}, ""),
    ("optimality.subspace", "tall", {}, ""),
    ("rolda.solves", "tall", {}, "lambda: for S_t divided by n"),
    (
        "rolda.solves",
        "tall",
        {"regularization_": lambda x: 40 * x},
        "lambda: for S_t not divided by n",
    ),
    ("rolda.solves", CROSS, {}, ""),
    ("rolda.lambda", "tall", {"epsilon": MISSING}, ""),
    ("rolda.bound", "tall", {"regularization_": lambda x: 40 * x}, ""),
    ("rolda.given-lambda", "tall", {"set_params": MISSING}, ""),
    ("rolda.distance", "tall", {"regularization": 1.0, "epsilon": 1e-9}, ""),
    ("rda.scores", TWO_FEATURES, {}, ""),
    ("incremental.batch", "tall", {"classes_": backwards, "scalings_": backwards}, ""),
    ("least-squares.batch", "tall", {"classes_": backwards, "scalings_": backwards}, ""),
)
def test_it_passes_with_the_convention(claim, data, changes, reason):
    judgement = judged(claim, trial(claim, data, **changes))
    assert (judgement.verdict, judgement.convention) == (Verdict.PASS, reason)


@pytest.mark.parametrize("divisor", ["n", "n - 1", "n - k", "none"])
@pytest.mark.parametrize("matrix", ["S_t", "S_w"])
def test_each_divisor_is_named(matrix, divisor):
    value = {"n": 40, "n - 1": 39, "n - k": 36, "none": 1}[divisor]
    make, claim = (
        (fast.ULDA, "ulda.unit-variance") if matrix == "S_t" else (None, "fisher.whitened")
    )
    run = trial(claim, "tall", make, scalings_=lambda G: G * np.sqrt(value / 40))
    assert judged(claim, run).convention == f"divisor: {divisor}"
    scale = "" if divisor == "none" else f"scale: G^T {matrix} G = I, divisor {divisor}"
    assert judged("diagonalization.leading-directions", run).convention == scale


@pytest.mark.parametrize(("share", "is_used"), [(0, False), (0.009, False), (0.011, True)])
@pytest.mark.parametrize("name", ["wide", "dependent columns", "condition 1e6 (wide)"])
def test_a_hundredth_outside_the_range_counts_as_used(name, share, is_used):
    X, _ = arrays(name)
    null = np.linalg.svd(X - X[0])[2][-1]

    def tilted(G):
        G = G + np.outer(null, np.eye(G.shape[1])[-1]) * share * np.linalg.norm(G[:, -1])
        return np.column_stack([G, np.zeros(len(G))])

    run = trial("optimality.subspace", name, scalings_=tilted)
    assert judged("optimality.subspace", run).convention.endswith("used") == is_used


@pytest.mark.parametrize(("features", "columns"), [(4, 4), (5, 4), (5, 5), (6, 4), (6, 5), (6, 6)])
@pytest.mark.parametrize("solution_first", [False, True])
def test_only_a_matrix_that_keeps_everything_is_undecided(features, columns, solution_first):
    X, y = arrays("tall")
    extra = np.eye(features, columns - 3)
    stack = (lambda G: np.hstack([G, extra])) if solution_first else lambda G: np.hstack([extra, G])
    run = trial("optimality.subspace", (X[:, :features], y), scalings_=stack)
    is_open = features == columns > 4 and not solution_first
    expected = Verdict.UNDECIDED if is_open else Verdict.PASS
    assert judged("optimality.subspace", run).verdict is expected


@pytest.mark.parametrize(
    "settings", [{"shrinkage": 0.5}, {"priors": [0, 0.5, 0.25, 0.25]}], ids=str
)
def test_what_may_overrule_a_separating_feature(settings):
    claim = "gaussian.separating-feature"
    run = trial(claim, "label as a feature", partial(fast.LDA, **settings))
    assert "overrule" in judged(claim, run).note
