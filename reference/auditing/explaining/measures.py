"""The errors of claims in plain NumPy, to be pasted into reproduction scripts.

Each is named for its claim. Float64 is enough to show a failure, since the exact values that it is
measured against are written into the script.
"""

from typing import Any

import numpy as np


def directions(make: Any, X: Any, y: Any) -> Any:
    """Fit, and return the projection matrix G."""
    model = make()
    model.fit(X.copy(), y.copy())
    columns = np.shape(model.transform(X.copy()))[1]
    G = getattr(model, "scalings_", None)
    if G is None:
        step = 2.0**64 * abs(X).max()
        G = (model.transform(step * np.eye(X.shape[1])) - model.transform(0 * X[:1])) / step
    return np.real_if_close(G.toarray() if hasattr(G, "toarray") else G)[:, :columns]


def scores(make: Any, X: Any, y: Any) -> Any:
    """Return the centred, projected samples in columns of length 1."""
    H = X - X[0]
    Z = (H - H.mean(axis=0)) @ directions(make, X, y)
    Z = Z / np.where(Z.any(axis=0), abs(Z).max(axis=0), 1)
    return Z / np.maximum(np.linalg.norm(Z, axis=0), 1)


def outside(A: Any, Z: Any) -> Any:
    """Return the part of A's columns that is not in the span of Z's."""
    return A - Z @ np.linalg.lstsq(Z, A, rcond=None)[0]


def answers(make: Any, X: Any, y: Any) -> Any:
    """Return 1 for a result that is no finite real matrix of the right shape."""
    model = make()
    try:
        model.fit(X.copy(), y.copy())
        Z = np.asarray(model.transform(X.copy()))
        G = directions(make, X, y) if Z.ndim == 2 else Z
    except (ValueError, NotImplementedError) as refusal:
        print("A refusal is an answer:", refusal)
        return 0
    print("G =", G)
    is_real = all(np.isfinite(A).all() and np.isreal(A).all() for A in (Z, G))
    return int(not (is_real and Z.size and Z.ndim == 2 and (len(Z), len(G)) == X.shape))


def accepts(make: Any, X: Any, y: Any) -> Any:
    """Fit. A refusal ends the script."""
    make().fit(X.copy(), y.copy())
    return 0


def keeps_input(make: Any, X: Any, y: Any) -> Any:
    """Return 1 if the caller's arrays were changed."""
    model, lent_X, lent_y = make(), X.copy(), y.copy()
    model.fit(lent_X, lent_y)
    if hasattr(model, "transform"):
        model.transform(lent_X)
    return int(not (np.array_equal(X, lent_X) and np.array_equal(y, lent_y)))


def subspace(make: Any, X: Any, y: Any, best_scores: Any) -> Any:
    """Return the sine of the angle to the optimal scores."""
    return np.linalg.norm(outside(best_scores, scores(make, X, y)))


def criterion(make: Any, X: Any, y: Any, best_scores: Any, correlations: Any) -> Any:
    """Return the root of the criterion's relative gap to its maximum."""
    missed = outside(best_scores * correlations, scores(make, X, y))
    return np.linalg.norm(missed) / np.linalg.norm(correlations)


def leading_directions(make: Any, X: Any, y: Any, best_scores: Any, correlations: Any) -> Any:
    """Return how far a column is from being an eigenvector for its own eigenvalue."""
    Z = scores(make, X, y)[:, : len(correlations)]
    residual = best_scores * correlations @ best_scores.T @ Z - Z * correlations[: Z.shape[1]]
    gap = np.linalg.norm(outside(best_scores * correlations, Z)) / np.linalg.norm(correlations)
    return max(gap, np.linalg.norm(residual, axis=0).max() / correlations[0])


def uncorrelated(make: Any, X: Any, y: Any) -> Any:
    """Return the largest correlation of two projected features."""
    Z = scores(make, X, y)
    return abs(np.triu(Z.T @ Z, 1)).max()


def unit_variance(make: Any, X: Any, y: Any) -> Any:
    """Return the largest distance of a variance from 1, under the best divisor."""
    squares = (((X - X.mean(axis=0)) @ directions(make, X, y)) ** 2).sum(axis=0)
    divisors = (len(X), len(X) - 1, max(len(X) - len(set(y)), 1), 1)
    return min(abs(squares / divisor - 1).max() for divisor in divisors)


def divisor_n(make: Any, X: Any, y: Any) -> Any:
    """Return the largest distance of a variance from 1."""
    return abs(((X - X.mean(axis=0)) @ directions(make, X, y)).var(axis=0) - 1).max()


def orthonormal(make: Any, X: Any, y: Any) -> Any:
    """Return the largest entry of G^T G - I."""
    G = directions(make, X, y)
    return abs(G.T @ G - np.eye(G.shape[1])).max()


def same_span(make: Any, X: Any, y: Any, changed_X: Any, changed_y: Any, order: Any) -> Any:
    """Return the sine of the angle between two fits' scores. Changed sample i is order[i]."""
    first, second = scores(make, X, y)[order], scores(make, changed_X, changed_y)
    if not np.isreal(second).all() or not np.isfinite(second).all():
        return np.inf
    pairs = ((first, second), (second, first))
    return max(np.linalg.norm(outside(np.linalg.qr(A)[0], B)) for A, B in pairs)


def new_samples(make: Any, X: Any, y: Any, new_X: Any) -> Any:
    """Return how far transform is from applying G to new samples, as it does to X."""
    model, G, offsets = make(), directions(make, X, y), new_X - X.mean(axis=0)
    model.fit(X.copy(), y.copy())
    found = np.asarray(model.transform(new_X.copy())) - np.mean(model.transform(X.copy()), axis=0)
    sizes = (abs(offsets) @ abs(G)).max(axis=0)
    return (abs(found - offsets @ G).max(axis=0) / np.where(sizes > 0, sizes, 1)).max()


def classifier(make: Any, X: Any, y: Any, given_priors: Any = None) -> Any:
    model = make()
    if given_priors is not None:
        model.set_params(priors=given_priors)
    model.fit(X.copy(), y.copy())
    return model


def priors(make: Any, X: Any, y: Any, true_priors: Any) -> Any:
    """Return the largest error of a prior."""
    return abs(np.asarray(classifier(make, X, y).priors_) - true_priors).max()


def posterior(make: Any, X: Any, y: Any, given_priors: Any, points: Any, posteriors: Any) -> Any:
    """Return the largest error of a probability, under the kindest estimate of the covariance."""
    found = classifier(make, X, y, given_priors).predict_proba(points.copy())
    return min(abs(found - true).max() for true in posteriors)


def separating_feature(make: Any, X: Any, y: Any) -> Any:
    """Return 1 if a sample is assigned against a feature that is constant within every class."""
    firsts = {label: X[y == label][0] for label in y}
    constant = (np.array([firsts[label] for label in y]) == X).all(axis=0)
    assigned = np.array([firsts[label] for label in classifier(make, X, y).predict(X.copy())])
    return int((assigned != X)[:, constant].any())
