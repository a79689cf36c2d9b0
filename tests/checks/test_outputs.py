"""A fault in an attribute or a prediction is measured as the claim's tolerance says."""

from functools import partial

import numpy as np
import pytest
from numpy.linalg import inv, norm, pinv
from scipy.special import log_softmax

import fast
from tests.checks.plain import Pencil, Plain, axes, largest, span, without
from tests.checks.planting import (
    MISSING,
    Given,
    Spy,
    assert_measures,
    measured,
    noise,
    plain,
    trial,
)
from tests.datasets import arrays, case

SIZE = 1e-5
"""Far above rounding, and far below the difference between two conventions."""

either_way = pytest.mark.parametrize(("place", "size"), [(0, SIZE), (-1, -SIZE)])


def off(place, size):
    def change(values, *_):
        values = np.array(values)
        values.flat[place] += size
        return values

    return change


@either_way
@pytest.mark.parametrize("as_ratios", [False, True])
@pytest.mark.parametrize("claim", ["diagonalization.eigenvalues", "fisher.reported-ratios"])
def test_eigenvalues(claim, as_ratios, place, size):
    p = plain("tall")
    values = off(place, size)(p.c**2)
    run = trial(claim, "tall", fast.ULDA, eigenvalues_=values / (1 - values * as_ratios))
    expected = (SIZE, p.kappa) if "fisher" in claim else (SIZE / p.c[0] ** 2, p.leading)
    assert ("Fisher" in assert_measures(claim, run, *expected).convention) == as_ratios


@pytest.mark.parametrize("extra", [False, True])
@either_way
def test_regularized_eigenvalues(extra, place, size):
    p, claim = plain("tall"), "rlda.eigenvalues"
    T = p.penalized(3 * np.eye(p.m))
    values = off(place, size)(np.append(T.c**2, [0, 0] * extra))
    run = trial(claim, "tall", partial(fast.RLDA, regularization=3.0), eigenvalues_=values)
    condition = p.size / T.s[-1] / T.c[0] + 1 + 3 * p.n / T.s[-1] ** 2
    assert_measures(claim, run, SIZE / T.c[0] ** 2, condition)


@either_way
@pytest.mark.parametrize("name", ["cosines_", "sines_"])
def test_gsvd_pairs(name, place, size):
    run = trial("gsvd.pairs", "tall", **{name: off(place, size)})
    assert_measures("gsvd.pairs", run, SIZE, plain("tall").kappa)


@either_way
@pytest.mark.parametrize("length", [1, 1e-3])
def test_transform(length, place, size):
    p, spy = plain("dependent columns"), Spy(off(place, size))
    # The last column is all but in the null space of S_t, so its length sets the scale.
    G = np.column_stack([p.total.G[:, 0], without(p.total.V, np.ones(p.m)) * length])
    model = partial(Given, G)
    run = trial("estimator.projects", "dependent columns", model, transform=spy)
    scale = max(norm(p.H @ G[:, place]), norm(G[:, place]) * p.total.s[-1])
    assert_measures("estimator.projects", run, SIZE * np.sqrt(1 - 1 / p.n) / scale, p.kappa)


def next_class(labels):
    return (labels + 1) % 3


def test_nearest_mean():
    p, spy = plain("unbalanced"), Spy(next_class)
    run = trial("estimator.nearest-mean", "unbalanced", predict=spy)

    def error():
        distances = norm((spy.points[:, None] - p.means) @ run.G, axis=2)
        excess = distances[range(len(distances)), spy.result] - distances.min(axis=1)
        return excess.max() / np.sqrt((p.X @ run.G).var(axis=0).sum())

    assert_measures("estimator.nearest-mean", run, error, p.kappa)


def test_most_probable():
    spy = Spy(next_class)
    run = trial("gaussian.most-probable", "weak separation", predict=spy)

    def error():
        p = run.model.predict_proba(spy.points)
        return largest(p.max(axis=1) - p[range(len(p)), spy.result])

    assert_measures(
        "gaussian.most-probable", run, error, case("weak separation").condition.equilibrated
    )


@either_way
def test_priors(place, size):
    run = trial("gaussian.priors", "unbalanced", priors_=off(place, size))
    assert_measures("gaussian.priors", run, SIZE, 1)


def class_covariances(p):
    return [np.cov(p.X[p.y == i].T, bias=True) for i in range(p.k)]


def gaussian_kappa(p, covariances):
    return 1 + p.size * max(np.sqrt(norm(inv(S), 2) / p.n) for S in covariances)


def mahalanobis(p, points, covariances):
    pairs = zip(p.means, covariances, strict=True)
    return np.transpose([((points - c) @ inv(S) * (points - c)).sum(axis=1) for c, S in pairs])


@either_way
@pytest.mark.parametrize("claim", ["gaussian.posterior", "quadratic.posterior"])
def test_posterior(claim, place, size):
    X, y = arrays("unbalanced")
    X[y == 2] *= 0.125
    spy = Spy(off(place, size))
    run = trial(claim, (X, y), predict_proba=spy)
    p, is_linear = Plain(run.problem), claim == "gaussian.posterior"
    covariances = [p.D.T @ p.D / p.n] * p.k if is_linear else class_covariances(p)

    def condition():
        d = mahalanobis(p, spy.points, covariances)
        logs = np.log(p.counts) - (d + np.linalg.slogdet(covariances)[1]) / 2
        logs = log_softmax(logs, axis=1)
        assert is_linear or (logs < -80).any()
        kappa, probabilities = gaussian_kappa(p, covariances), np.exp(logs)
        pairs = zip(p.means, covariances, strict=True)
        v = np.transpose([norm((spy.points - c) @ inv(S), axis=1) for c, S in pairs])
        moves = v * p.size / np.sqrt(p.n) * (1 + np.sqrt(d)) + kappa
        at_the_points = (probabilities * (1 - probabilities) * moves).sum(axis=1).max()
        return 1 + at_the_points + (1 + d[is_linear | (logs >= -80)].max()) * kappa / p.n

    assert_measures(claim, run, SIZE, condition)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (off(0, SIZE), SIZE),
        (off(-1, -SIZE), SIZE),
        (lambda ratios: np.append(ratios, [0, SIZE]), SIZE),
        (lambda ratios: ratios[:1] + SIZE, SIZE),
    ],
    ids=["first", "last", "longer", "shorter"],
)
def test_explained_variance(change, error):
    p, claim = plain("tall"), "gaussian.explained-variance"
    run = trial(claim, "tall", explained_variance_ratio_=change)
    condition = (1 + 1 / norm(p.within.c)) * gaussian_kappa(p, [p.D.T @ p.D / p.n])
    assert_measures(claim, run, error, condition)


def test_separating_feature():
    X, y = arrays("unbalanced")
    claim, values = "gaussian.separating-feature", np.array([[4, 0, 7], [0, 0, 7], [1, 5, 7]])
    run = trial(claim, (np.hstack([X, values[y]]), y), predict=lambda labels, _: 0 * labels)
    found = assert_measures(claim, run, 1, Plain(run.problem).kappa * 4**2)
    assert found.note.startswith(f"{np.count_nonzero(y)} of {len(y)} ")


def spreads(scores):
    return np.ptp(scores, axis=1).max()


def radius(p, points):
    return norm(np.vstack([p.X, points]), axis=1).max()


def rda(p, points, beta=0.75, tau=0.25):
    """Return the scores, and the bound on their first-order change."""
    S_t, identity = p.H.T @ p.H / p.n, np.eye(p.m)
    C = [beta * (tau * S + (1 - tau) * S_t) + (1 - beta) * identity for S in class_covariances(p)]
    d, logs = mahalanobis(p, points, C), np.linalg.slogdet(C)[1]
    reach, far = radius(p, points) / np.sqrt(np.linalg.eigvalsh(C)[:, 0]), d.max(axis=0)
    change = reach * np.sqrt(far) + (1 + np.sqrt(beta) * reach) * (1 + far) + abs(logs)
    return -(d + logs) / 2, change.max()


def centroids(p, points, alpha=0.75):
    S = alpha * p.D.T @ p.D / p.n + (1 - alpha) * np.eye(p.m)
    means, r = p.means - p.mean, np.sqrt(np.linalg.eigvalsh(S)[0])
    B, reach = means @ inv(S), radius(p, points) / r
    whitened, length = np.sqrt((means * B).sum(axis=1).max()), norm(B, axis=1).max()
    change = reach / r * (1 + np.sqrt(alpha) * whitened) + (1 + np.sqrt(alpha) * reach) * length
    return B - B.clip(-0.0625, 0.0625), length, change


def scrda(p, points):
    (B, _, change), means = centroids(p, points), p.means - p.mean
    logs = np.log(p.counts / p.n)
    scores = (points - p.mean) @ B.T - (means * B).sum(axis=1) / 2 + logs
    extent = norm(points - p.mean, axis=1).max() + norm(means, axis=1).max()
    return scores, extent * change + largest(logs) + radius(p, points) * norm(B, axis=1).max()


RDA = partial(fast.RDA, beta=0.75, tau=0.25)
SCRDA = partial(fast.SCRDA, alpha=0.75, delta=0.0625)


@pytest.mark.parametrize("unit", [1, 1 / 16])
@pytest.mark.parametrize("output", ["scores", "predicts"])
@pytest.mark.parametrize(("make", "rule"), [(RDA, rda), (SCRDA, scrda)], ids=["rda", "scrda"])
def test_regularized_rules(make, rule, output, unit):
    (X, y), claim = arrays("unbalanced"), f"{rule.__name__}.{output}"
    spy = Spy(off(0, SIZE) if output == "scores" else np.zeros_like)
    run = trial(claim, (X * unit, y), make, decision_function=spy, predict=spy)
    p = Plain(run.problem)

    def error():
        scores = rule(p, spy.points)[0]
        short = SIZE if output == "scores" else largest(scores.max(axis=1) - scores[:, 0])
        return short / spreads(scores)

    def condition():
        scores, change = rule(p, spy.points)
        return 1 + change / spreads(scores)

    assert_measures(claim, run, error, condition)


@either_way
def test_shrunken_centroids(place, size):
    p, claim, spy = plain("unbalanced"), "scrda.shrunken-centroids", Spy(np.copy)
    changes = {"shrunken_centroids_": off(place, size), "decision_function": spy}
    run = trial(claim, "unbalanced", SCRDA, **changes)
    measured("scrda.scores", run)
    _, length, change = centroids(p, spy.points)
    assert_measures(claim, run, SIZE / length, 1 + change / length)


def entries_condition(p):
    return p.weakest * (1 + p.kappa * np.sqrt(1 - p.c[-1] ** 2))


def rule_condition(p):
    cosines = axes(span(p.total.G).T @ axes(p.B)[1])[0]
    eta_2 = norm(np.tan(np.arccos(cosines.clip(0, 1))))
    return entries_condition(p) * (1 + eta_2**2) / eta_2


@pytest.mark.parametrize("factor", [0.75, 1.25])
@pytest.mark.parametrize("is_divided", [True, False])
def test_lambda(factor, is_divided):
    p = plain("tall")
    ridge = factor * fast.ROLDA(epsilon=0.25).fit(p.X, p.y).regularization_
    changes = {"regularization": None, "regularization_": ridge * (1 if is_divided else p.n)}
    run = trial("rolda.lambda", "tall", partial(fast.ROLDA, 0.25, ridge), **changes)
    assert_measures("rolda.lambda", run, 0.25 / max(factor, 1), rule_condition(p))


@pytest.mark.parametrize(("reported", "error"), [(0, 1), (0.125, 4 / 9), (1, 0.6), (np.inf, 0.8)])
def test_bound(reported, error):
    """The bound is 1/4, for which b / (1 + b) is 1/5."""
    run = trial("rolda.bound", "tall", partial(fast.ROLDA, 0.25), distance_bound_=reported)
    assert_measures("rolda.bound", run, error, rule_condition(plain("tall")))


@pytest.mark.parametrize(
    ("changes", "excess"),
    [
        ({"distance_bound_": 0}, lambda distance: distance),
        ({"distance_bound_": 0.75}, lambda distance: 0.5),
        ({"distance_bound_": MISSING, "epsilon": 1e-4}, lambda distance: distance - 1e-4),
        ({"distance_bound_": MISSING, "scalings_": lambda G: G[:, 1:]}, lambda distance: 1),
    ],
    ids=["above the bound", "bound above epsilon", "above epsilon", "a column short"],
)
def test_distance(changes, excess):
    p, make = plain("tall"), partial(fast.ROLDA, 0.25)
    G, Q = make().fit(p.X, p.y).scalings_, span(p.total.G)
    U, _, Vt = np.linalg.svd(Q.T @ G)
    run = trial("rolda.distance", "tall", make, **changes)
    assert_measures("rolda.distance", run, excess(norm(G - Q @ U @ Vt)), entries_condition(p))


@pytest.mark.parametrize("claim", ["rolda.given-lambda", "rolda.limit"])
def test_the_lambda_that_is_given(claim):
    p, given = plain("tall"), []

    class Recording(fast.ROLDA):
        def fit(self, X, y):
            given.append(self.regularization)
            return super().fit(X, y)

    limit = np.finfo(float).eps * p.total.s[-1] ** 2 / p.n
    ridge = limit if claim == "rolda.limit" else p.X.var(axis=0).sum()
    G = fast.ROLDA(regularization=ridge).fit(p.X, p.y).scalings_ + noise((p.m, p.q))
    run = trial(claim, "tall", Recording, scalings_=lambda _: G)
    assert_measures(claim, run, norm(p.penalized(ridge * np.eye(p.m)).missed(G)), p.weakest)
    assert given == [None, pytest.approx(ridge, rel=1e-9, abs=0)]


def test_exact_zeros():
    """Dust on one unused feature counts by how far that feature is from a tie."""
    p = plain("wide")
    g = fast.SparseULDA().fit(p.X, p.y).scalings_[:, 0]
    used = g != 0
    prices = p.H.T @ pinv(p.H[:, used].T, 1e-11) @ np.sign(g[used])
    dusty = np.where(np.arange(p.m) == np.argmin(used), 1e-30, g)
    run = trial("sparse.exact-zeros", "wide", partial(Given, np.column_stack([g, dusty])))
    found = measured("sparse.exact-zeros", run)
    assert found.error == pytest.approx(1 - abs(prices[np.argmin(used)]), rel=1e-6)
    assert found.condition.normwise == pytest.approx(p.kappa)


class Unfed(fast.SpanningSetLDA):
    """Takes a stream as one chunk, so that every run ends at the same model."""

    def partial_fit(self, X, y):
        self.seen = [*getattr(self, "seen", []), (X, y)]
        if sum(len(labels) for _, labels in self.seen) == len(arrays("iris")[1]):
            self.fit(*map(np.concatenate, zip(*self.seen, strict=True)))


def _tilted(V):
    return np.linalg.qr(V.T + noise(V.T.shape))[0].T


@pytest.mark.parametrize(
    "changes",
    [
        {"singular_values_": lambda s: s * (1 + SIZE)},
        {"singular_values_": lambda s: s * (1 - SIZE)},
        {"components_": lambda V: V * (1 + SIZE), "singular_values_": lambda s: s / (1 + SIZE)},
        {"components_": lambda V: V * (1 - SIZE), "singular_values_": lambda s: s / (1 - SIZE)},
        {"components_": _tilted},
        {"components_": lambda V: V[:1], "singular_values_": lambda s: s[:1]},
    ],
    ids=["too much", "too little", "long axes", "short axes", "tilted", "a component short"],
)
def test_kept_scatter(changes):
    p, claim = plain("iris"), "spanning-set.kept-scatter"
    model = trial(claim, "iris", partial(Unfed, 1 / 32), **changes).model
    s, V = model.singular_values_ / p.total.s[0], model.components_
    missing = p.H.T @ p.H / p.total.s[0] ** 2 - V.T * s**2 @ V
    values = np.linalg.eigvalsh(missing)
    errors = largest(V @ V.T - np.eye(len(V))), norm(s[:, None] * V @ missing)
    error = max(*errors, -values[0], values[-1] - 1 / 32)
    assert_measures(claim, trial(claim, "iris", Unfed, **changes), error, p.size / p.total.s[0])


@pytest.mark.parametrize(
    "change",
    [lambda G: G + noise(G.shape), lambda G: G + G @ noise((2, 2)), lambda G: G[:, :1]],
    ids=["outside", "mixed", "dropped"],
)
def test_directions_of_the_kept_scatter(change):
    p, claim = plain("iris"), "spanning-set.directions"
    run = trial(claim, "iris", partial(Unfed, 1 / 32), scalings_=change)
    s, V = run.model.singular_values_, run.model.components_
    error = Pencil(s[:, None] * V, p.B).misfit(run.G, p.c[0])
    assert_measures(claim, run, error, p.size / s[-1] / p.c[0])
