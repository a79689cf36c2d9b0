"""Every path through ``fast`` gives the same model, and the true one where that is affordable.

The explicit examples are there for the switches that need a certain size or form.
"""

import re

import numpy as np
import pytest
from hypothesis import event, example, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import fast
import reference
from fast.streaming.downdating import MOST_LOSS
from properties import switches
from properties.conditioning import EPS, THRESHOLD, Conditioning
from properties.forms import ARRAYS, Form, fitted, forms
from properties.limit import limit
from properties.recipes import (
    Recipe,
    broad,
    build,
    bulky,
    either,
    long,
    recipes,
    square,
    tall,
    wide,
)

pytestmark = pytest.mark.filterwarnings("ignore:Feature .* varies by less than the rounding")

IS_THOROUGH = not settings().derandomize
AFFORDABLE = st.one_of(tall(60), square(16), st.tuples(st.integers(8, 14), st.integers(15, 30)))
SMALL = st.one_of(tall(), wide(), square())
LONG = long(100_000 if IS_THOROUGH else 20_000)
ANY = st.one_of(SMALL, LONG, broad(100_000 if IS_THOROUGH else 3000))
if IS_THOROUGH:
    ANY = st.one_of(ANY, wide(2000), square(90), bulky())

TAKEN, REACHED, HAVE_RUN = set(), set(), set()
"""The sides that the present example took, those that were judged, and the properties run."""


@pytest.fixture(scope="module", autouse=True)
def _watch_the_switches():
    with switches.watching(TAKEN):
        yield


@pytest.fixture(autouse=True)
def _note_the_property(request):
    HAVE_RUN.add(request.function.__name__)


def prepared(recipe):
    TAKEN.clear()
    data = build(recipe)
    return data, Conditioning(data)


def is_decided(bound):
    """From a relative error of 1 on, a whole dimension may rightly count as rounding."""
    event("decided" if bound < 1 else "undecided")
    return bound < 1


def assert_within(errors, bounds):
    ratio = np.max(abs(errors) / bounds, initial=0)
    assert ratio <= 1
    REACHED.update(TAKEN)


def span_bound(kappa, condition=None):
    """Without any correlation there is no span to compare."""
    return (
        kappa.bound(condition or kappa.total) / kappa.correlation if kappa.correlation else np.inf
    )


def assert_same_geometry(Z, expected, bound, reach):
    """Compare the inner products of projected samples, which no choice of a basis changes."""
    assert Z.shape == expected.shape
    assert_within(Z @ Z.T - expected @ expected.T, bound * np.outer(reach, reach))


def ulda_of(data):
    return fast.ULDA().fit(data.X, data.y).transform(data.held_out)


@pytest.mark.slow
@given(recipes(AFFORDABLE), forms())
def test_ulda_is_the_references_in_every_form(recipe, form):
    data, kappa = prepared(recipe)
    if is_decided(bound := span_bound(kappa)):
        exact = reference.ulda(data.X, data.y, digits=20)
        expected = (data.held_out - exact.mean.astype(float)) @ exact.scalings.astype(float)
        Z = fitted(fast.ULDA(), data, form).transform(data.held_out)
        assert_same_geometry(Z, expected, bound, kappa.reach)


@pytest.mark.slow
@given(recipes(ANY), forms())
@example(Recipe(256, 4096, counts=True), Form(order="reversed"))
@example(Recipe(4096, 256), Form("F"))
@example(Recipe(40, 60_000, classes=20), Form("mapped", "int16"))
@example(Recipe(20, 300, large=26, duplicates=1), Form("csr"))
@example(Recipe(20, 300, near_duplicates=1), Form("mapped"))
@example(Recipe(20, 300, offset=6, duplicates=1), Form("F"))
@example(Recipe(20, 3000, counts=True, offset=6), Form("F"))
@example(Recipe(100, 4, offset=12), Form("dask"))
@example(Recipe(100, 4, total=True), Form(dtype="float32"))
@example(Recipe(100, 4, classes=3, far=10), Form("F"))
@example(Recipe(20, 300, classes=3, outlier=13), Form("F"))
@example(Recipe(8, 30_000, offset=6), Form("F"))
def test_ulda_is_the_same_in_every_form(recipe, form):
    data, kappa = prepared(recipe)
    if is_decided(bound := span_bound(kappa)):
        Z = fitted(fast.ULDA(), data, form).transform(data.held_out)
        assert_same_geometry(Z, ulda_of(data), bound, kappa.reach)


@given(recipes(ANY), forms())
@example(Recipe(100, 4), Form("csr"))
@example(Recipe(100, 4, total=True), Form("csr"))
def test_rolda_is_the_same_in_every_form(recipe, form):
    """Its columns have unit length in the data's units, so errors are measured in those."""
    data, kappa = prepared(recipe)
    # The entries of a regression with a residual can lose the condition number twice.
    if is_decided(bound := span_bound(kappa, kappa.normwise**2)):
        models = [fitted(fast.ROLDA(regularization=1), data, each) for each in (form, Form())]
        lengths = 1 + np.linalg.norm(data.held_out - data.X.mean(axis=0), axis=1)
        assert_same_geometry(*(model.transform(data.held_out) for model in models), bound, lengths)


@given(recipes(tall()), st.sampled_from([1, 40]))
@example(Recipe(100, 4), 1)
@example(Recipe(100, 4), 40)
def test_a_projection_predicts_the_nearest_mean_in_a_batch_of_any_size(recipe, copies):
    data, kappa = prepared(recipe)
    if is_decided(span_bound(kappa)):
        model, points = fast.ULDA().fit(data.X, data.y), np.tile(data.held_out, (copies, 1))
        squares = cdist(model.transform(points), model.transform(model.means_), "sqeuclidean")
        chosen = squares[np.arange(len(points)), model.predict(points)]
        bounds = kappa.bound(kappa.total) * (np.tile(kappa.reach, copies) + squares.max(axis=1))
        assert_within(chosen - squares.min(axis=1), bounds)


def lda_bound(kappa):
    return kappa.bound(max(kappa.total, kappa.within, kappa.separation))


def log_odds(model, points):
    """Return, for each point, those of class i over class j."""
    logarithms = model.predict_log_proba(points)
    return logarithms[:, :, None] - logarithms[:, None, :]


def odds_scales(distances, gaps, reach):
    """Log odds are a gap times a distance, and each factor has its relative error.

    Posteriors are normalised, so their odds are also rounded to the size of either's logarithm.
    """
    either = distances[:, :, None] + distances[:, None, :]
    return reach[:, None, None] * (1 + either) * (1 + gaps), THRESHOLD * EPS * either**2


@given(
    recipes(ANY),
    forms(weights=True, streams=True),
    st.sampled_from([None, None, 0.25, "auto"]),
)
@example(Recipe(10_000, 4, classes=3), Form(chunks=2), None)
@example(Recipe(100, 4, classes=3, total=True, far=10), Form("F"), None)
@example(Recipe(100, 4, classes=3), Form("csr"), 0.25)
@example(Recipe(20, 100, classes=3, far=20), Form("csr"), None)
@example(Recipe(20, 100, classes=3, duplicates=1), Form("csr", weighted=True), "auto")
@example(Recipe(36, 60_000, classes=3), Form("mapped"), "auto")
@example(Recipe(20, 100, classes=3), Form("dask", chunks=2), 0.25)
@example(Recipe(100, 4, classes=3, seed=1), Form("F"), None)
def test_lda_is_the_same_in_every_form(recipe, form, shrinkage):
    data, kappa = prepared(recipe)
    if is_decided(bound := lda_bound(kappa)):
        solver = ("svd", "lsqr")[recipe.seed % 2]  # They score in different ways.
        model, plain = (fitted(fast.LDA(solver, shrinkage), data, f) for f in (form, Form()))
        Z, means = plain.transform(data.held_out), plain.transform(plain.means_)
        scales, rounding = odds_scales(cdist(Z, means), cdist(means, means), kappa.reach)
        errors = log_odds(model, data.held_out) - log_odds(plain, data.held_out)
        assert_within(errors, bound * scales + rounding)


@given(recipes(AFFORDABLE), forms(weights=True, streams=True))
@example(Recipe(12, 12, classes=6, counts=True, marker=True, total=True, seed=1), Form())
@example(Recipe(30, 2, classes=3, marker=True, one_hot=True), Form(dtype="float32"))
def test_lda_gives_gaussian_odds_to_classes_that_no_direction_separates(recipe, form):
    data, kappa = prepared(recipe)
    if kappa.correlation and is_decided(bound := lda_bound(kappa)):
        (null, regular), model = limit(data), fitted(fast.LDA(), data, form)
        scales, _ = odds_scales(regular.distances, regular.gaps, kappa.reach)
        logs, means = model.predict_log_proba(data.held_out), model.transform(model.means_)
        # Scores are measured from the likeliest class. Near its border they are what is left of
        # terms as large as the squared gap to it.
        sizes = np.maximum(abs(logs), cdist(means, means)[logs.argmax(axis=1)] ** 2 / 2)
        rounding = THRESHOLD * EPS * (sizes[:, :, None] + sizes[:, None, :])
        counts = np.bincount(data.y)
        expected = regular.log_odds + np.log(counts[:, None] / counts)
        errors = (log_odds(model, data.held_out) - expected) * (null.gaps == 0)
        assert_within(errors, bound * scales + rounding)


@given(recipes(AFFORDABLE), forms(weights=True, streams=True))
def test_lda_lets_separating_directions_decide_first(recipe, form):
    """The manual promises a lead of 2^6 over the other directions' gap, and at least 2^13."""
    data, kappa = prepared(recipe)
    if kappa.correlation and is_decided(bound := lda_bound(kappa)):
        (null, regular), model = limit(data), fitted(fast.LDA(), data, form)
        scales, _ = odds_scales(null.distances, null.gaps, kappa.reach)
        margins = (null.log_odds - bound * scales) / np.where(null.gaps > 0, null.gaps, np.inf) ** 2
        lead = np.maximum(2.0**13, 2.0**6 * regular.gaps) ** 2
        must_win = margins * lead > 2 * (abs(regular.log_odds) + np.log(len(data.y)))
        assert (log_odds(model, data.held_out)[must_win] > 0).all()


STREAMED = recipes(either(SMALL, LONG)), forms(ARRAYS, streams=True)


@given(*STREAMED)
@example(Recipe(100, 4), Form(chunks=2))
@example(Recipe(100, 4, total=True, near_duplicates=1, outlier=13), Form(chunks=9))
def test_streams_find_the_rank_and_uldas_directions(recipe, form):
    data, kappa = prepared(recipe)
    if is_decided(bound := span_bound(kappa, kappa.normwise)):
        complete = fitted(fast.CompleteLDA(), data, form)
        assert complete.n_components_ == kappa.total_rank
        if is_decided(kappa.bound(kappa.normwise * kappa.within / kappa.total)):
            assert complete.n_null_components_ == kappa.total_rank - kappa.within_rank
        Z = fitted(fast.SpanningSetLDA(), data, form).transform(data.held_out)
        assert_same_geometry(Z, ulda_of(data), bound, kappa.reach)


@given(*STREAMED)
@example(Recipe(20, 100, duplicates=1), Form(chunks=9))
@example(Recipe(30, 4, total=True, near_duplicates=1, seed=2), Form(chunks=9))
def test_least_squares_is_the_same_in_any_order_and_chunks(recipe, form):
    data, kappa = prepared(recipe)
    if is_decided(bound := span_bound(kappa, kappa.normwise)):
        models = [fitted(fast.LeastSquaresLDA(), data, each) for each in (form, Form())]
        Z, expected = (model.transform(data.held_out) * np.sqrt(len(data.y)) for model in models)
        assert_same_geometry(Z, expected, bound, kappa.reach)


@given(*STREAMED)
@example(Recipe(3000, 4), Form())
@example(Recipe(20, 100), Form(chunks=2))
@example(Recipe(100, 4, total=True, outlier=13), Form(chunks=9))
@example(Recipe(30, 4, total=True, near_duplicates=1, seed=1), Form(order="reversed"))
def test_an_incremental_model_has_uldas_basis(recipe, form):
    """It does not equilibrate, which may cost one rounding of the whole, but not one a sample."""
    data, kappa = prepared(recipe)
    whole = THRESHOLD * np.sqrt(data.X.shape[1]) * EPS * kappa.normwise
    if is_decided(bound := span_bound(kappa) * (1 + whole / kappa.bound(kappa.total))):
        model = fitted(fast.IncrementalLDA(), data, form)
        Z = (data.held_out - model.xbar_) @ model.ulda_basis()
        assert_same_geometry(Z, ulda_of(data), bound, kappa.reach)


def after_forgetting(model, data, count):
    """Learn so many held-out samples too, and forget them in two calls. None if that is refused."""
    extra = np.resize(data.held_out, (count, data.X.shape[1]))
    labels = np.resize(data.y, len(extra))
    model.fit(np.vstack([extra, data.X]), np.append(labels, data.y))
    try:
        return model.forget(extra[1:], labels[1:]).forget(extra[:1], labels[:1])
    except ValueError as refusal:
        if not re.search("cancellation|inaccurate|no longer be told|cannot tell", str(refusal)):
            raise
    event("refused")
    return None


@given(recipes(SMALL), st.sampled_from([3, 40]))
@example(Recipe(20, 100), 3)
@example(Recipe(20, 100), 40)
@example(Recipe(100, 4, total=True), 3)
@example(Recipe(3000, 4), 2100)
def test_an_incremental_model_that_forgot_is_a_fit_of_the_others(recipe, count):
    data, kappa = prepared(recipe)
    if is_decided(bound := MOST_LOSS * span_bound(kappa, kappa.normwise)) and (
        model := after_forgetting(fast.IncrementalLDA(), data, count)
    ):
        Z = (data.held_out - model.xbar_) @ model.ulda_basis()
        assert_same_geometry(Z, ulda_of(data), bound, kappa.reach)


@given(recipes(SMALL), st.sampled_from([None, 0.25, "auto"]))
@example(Recipe(20, 100), None)
@example(Recipe(20, 20), 0.25)
@example(Recipe(20, 20), "auto")
@example(Recipe(70_000, 4), None)
def test_lda_that_forgot_is_a_fit_of_the_others(recipe, shrinkage):
    """The limit is the one that ``forget`` documents."""
    data, kappa = prepared(recipe)
    if is_decided(bound := lda_bound(kappa)) and (
        model := after_forgetting(fast.LDA(shrinkage=shrinkage), data, 4)
    ):
        plain = fast.LDA(shrinkage=shrinkage).fit(data.X, data.y)
        Z, means = plain.transform(data.held_out), plain.transform(plain.means_)
        scales, rounding = odds_scales(cdist(Z, means), cdist(means, means), kappa.reach)
        errors = log_odds(model, data.held_out) - log_odds(plain, data.held_out)
        assert_within(errors, (bound + np.clip(256 * bound, 1e-6, 1e-3)) * scales + rounding)


@given(recipes(wide(100), counts=st.just(True)), forms(ARRAYS))
def test_sparse_ulda_is_the_same_in_any_order(recipe, form):
    data, kappa = prepared(recipe)
    if is_decided(bound := span_bound(kappa)):
        models = [fitted(fast.SparseULDA(), data, each) for each in (form, Form())]
        Z, expected = (model.transform(data.held_out) for model in models)
        assert_same_geometry(Z, expected, bound, kappa.reach)


@pytest.mark.slow
def test_the_properties_reach_both_sides_of_every_switch():
    """Those that have not run in this process do so now, so that this can be selected alone."""
    for name, test in dict(globals()).items():
        if hasattr(test, "hypothesis") and name not in HAVE_RUN:
            test()
    assert sorted(switches.ALL_SIDES - REACHED) == []
