"""Right implementations, written from the manual alone."""

import numpy as np
from scipy import linalg
from scipy.special import log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.covariance import ledoit_wolf_shrinkage


def unit(X, axis=0):
    """A power of two near the largest magnitude."""
    return np.ldexp(X.dtype.type(1), np.frexp(np.abs(X).max(axis=axis))[1] - 1)


def rms(H, axis=0):
    """The root mean square, without overflow."""
    u = unit(H, axis)
    return u * np.sqrt(np.mean((H / u) ** 2, axis=axis))


def svd(A):
    return linalg.svd(A, full_matrices=False)


def centre(X, w=None):
    """The mean and the deviations, which are exactly zero for a constant feature."""
    mean = X[0] + np.average(X - X[0], axis=0, weights=w)
    rest = np.average(X - mean, axis=0, weights=w)
    return mean + rest, X - mean - rest


def within(X, codes, w):
    """The class means and the deviations from them."""
    means, H = np.empty((codes.max() + 1, X.shape[1]), X.dtype), np.empty_like(X)
    for i in range(len(means)):
        means[i], H[codes == i] = centre(X[codes == i], w[codes == i])
    return means, H


def rounding(A):
    return 4 * max(A.shape) ** 0.5 * np.finfo(A.dtype).eps


def whiten(H, X, method="svd"):
    """U orthonormal and B with H B = U, and the rounding level of U. H has rms rows of X."""
    live = H.any(axis=0)
    if not live.any():
        raise ValueError("There is no scatter.")
    u = np.maximum(unit(X[:, live]), unit(H[:, live]))
    A = H[:, live] / u
    floor = rounding(A) * max(linalg.norm(np.mean(X[:, live] / u, axis=0)), linalg.norm(A, 2))
    if method == "svd":
        U, s, Vt = svd(A)
    else:
        U, R, order = linalg.qr(A, mode="economic", pivoting=True)
        s = linalg.svdvals(R)
    r = int(np.sum(s > floor))
    if r == 0:
        raise ValueError("The scatter is all rounding.")
    B = np.zeros((H.shape[1], r), H.dtype)
    if method == "svd":
        B[live] = Vt[:r].T / s[:r] / u[:, None]
    else:
        inverse = linalg.solve_triangular(R[:r, :r], np.eye(r, dtype=H.dtype))
        B[np.flatnonzero(live)[order[:r]]] = inverse / u[order[:r], None]
    if not np.isfinite(B).all():
        raise ValueError("The result is out of range.")
    return U[:, :r], B, floor / s[r - 1]


def orthonormal(G):
    """Householder QR with sorted rows and pivoting, which is accurate row by row."""
    order = np.argsort(-np.abs(G).max(axis=1))
    Q = np.empty_like(G)
    Q[order] = linalg.qr((G / unit(G))[order], mode="economic", pivoting=True)[0]
    return Q


class Base:
    """Validation and class statistics."""

    dtype = np.float64

    def _array(self, X):
        X = np.array(X, dtype=self.dtype, order="C")
        if X.ndim != 2 or not np.isfinite(X).all():
            raise ValueError("X must be a finite matrix.")
        return X

    def _encode(self, y):
        return np.unique(np.asarray(y), return_inverse=True)

    def _prepare(self, X, y, w=None):
        X, y = self._array(X), np.asarray(y)
        w = np.ones(len(X), self.dtype) if w is None else np.asarray(w, self.dtype)
        X, y, w = X[w > 0], y[w > 0], w[w > 0]
        self.classes_, codes = self._encode(y)
        if len(self.classes_) < 2:
            raise ValueError("Two classes are needed.")
        self.n_features_in_ = X.shape[1]
        self.means_ = within(X, codes, w)[0]
        return X, codes, w / w.sum()


class PlainULDA(Base):
    """ULDA by two SVDs, without options or get_params."""

    method = "svd"

    def fit(self, X, y):
        return self._fit(X, y)

    def _fit(self, X, y, w=None):
        X, codes, w = self._prepare(X, y, w)
        self.xbar_ = centre(X, w)[0]
        self.scalings_ = self._finish(self._solve(X, codes, w), X)
        return self

    def _whiten(self, H, X):
        return whiten(H, X, self.method)

    def _between(self, U, codes, w):
        E = (codes == np.arange(codes.max() + 1)[:, None]) * w
        return np.sqrt(E / E.sum(axis=1, keepdims=True)) @ U

    def _count(self, c, noise):
        return max(1, int(np.sum(c > noise)))

    def _solve(self, X, codes, w):
        U, B, noise = self._whiten(centre(X, w)[1] * np.sqrt(w)[:, None], X)
        _, c, Pt = svd(self._between(U, codes, w))
        q = self._count(c[: codes.max()], noise)
        self.eigenvalues_ = c[:q] ** 2
        return B @ Pt[:q].T

    def _finish(self, G, X):
        return G

    def transform(self, X):
        return (self._array(X) - self.xbar_) @ self.scalings_


class SklearnULDA(TransformerMixin, PlainULDA, BaseEstimator):
    """A scikit-learn estimator with weights, n_components, names and a nearest-mean rule."""

    def __init__(self, n_components=None):
        self.n_components = n_components

    def fit(self, X, y, sample_weight=None):
        return self._fit(X, y, sample_weight)

    def _count(self, c, noise):
        if (self.n_components or 0) > len(c):
            raise ValueError("Too many components.")
        return self.n_components or super()._count(c, noise)

    def predict(self, X):
        Z = self.transform(X)
        distances = [np.sum((Z - m) ** 2, axis=1) for m in self.transform(self.means_)]
        return self.classes_[np.argmin(distances, axis=0)]

    def get_feature_names_out(self, input_features=None):
        return np.array([f"ld{j}" for j in range(self.scalings_.shape[1])], dtype=object)


class PivotedULDA(PlainULDA):
    """A basic solution by pivoted QR, with the divisor n - 1, other signs and no centring."""

    method = "qr"

    def _finish(self, G, X):
        return -G * (1 - 1 / len(X)) ** 0.5

    def transform(self, X):
        return self._array(X) @ self.scalings_


class SingleULDA(PlainULDA):
    """ULDA in single precision."""

    dtype = np.float32


def gsvd_ulda(X, y):
    """LDA/GSVD on the stacked factors, with k - 1 columns and no divisor."""
    X, codes, w = Base()._prepare(X, y)
    means, H = within(centre(X)[1], codes, w)
    K = np.vstack([means * np.sqrt(np.bincount(codes, w))[:, None], H / len(X) ** 0.5])
    U, B, _ = whiten(K, X)
    return B @ svd(U[: len(means)])[2][: len(means) - 1].T / len(X) ** 0.5


class PlainOLDA(PlainULDA):
    """An orthonormal basis of the ULDA directions."""

    def _finish(self, G, X):
        return orthonormal(G)


def qr_olda(X, y):
    """OLDA from a pivoted QR, with its columns reversed."""
    return orthonormal(PivotedULDA().fit(X, y).scalings_)[:, ::-1]


def unit_fisher(X, y, n_components=None):
    """Fisher's directions with the largest entry 1."""
    G = SklearnULDA(n_components).fit(X, y).scalings_
    return G / G[np.abs(G).argmax(axis=0), np.arange(G.shape[1])]


class StandardisedFisher(PlainULDA):
    """scalings_ applies to z-scores."""

    def _finish(self, G, X):
        spread = rms(centre(X)[1])
        self.scale_ = np.where(spread > 0, spread, 1)
        return G * self.scale_[:, None]

    def transform(self, X):
        return (self._array(X) - self.xbar_) / self.scale_ @ self.scalings_


class RefusingFisher(PlainULDA):
    """Whitens S_w, and refuses if a direction has scatter between the classes alone."""

    def _singular(self, H, X, rank):
        raise ValueError("S_w is singular.")

    def _solve(self, X, codes, w):
        total = centre(X)[1]
        means, H = within(total, codes, w)
        H = H / len(X) ** 0.5
        B = whiten(H, X)[1]
        if B.shape[1] < whiten(total / len(X) ** 0.5, X)[1].shape[1]:
            B = self._singular(H, X, B.shape[1])
        Vt = svd(np.sqrt(np.bincount(codes, w))[:, None] * means @ B)[2]
        return B @ Vt[: codes.max()].T


class PseudoInverseFisher(RefusingFisher):
    """The standardised pseudo-inverse where S_w is singular."""

    def _spread(self, H, X):
        return rms(H)

    def _singular(self, H, X, rank):
        live = H.any(axis=0)
        spread = self._spread(H, X)[live]
        _, s, Vt = svd(H[:, live] / spread)
        B = np.zeros((H.shape[1], rank))
        B[live] = Vt[:rank].T / s[:rank] / spread[:, None]
        return B


class ZScoreFisher(PseudoInverseFisher):
    """The pseudo-inverse of z-scores where S_w is singular."""

    def _spread(self, H, X):
        return rms(centre(X)[1])


class Bayes(Base):
    """Probabilities and predictions from scores."""

    priors = None

    def _priors(self, shares):
        p = shares if self.priors is None else np.asarray(self.priors, self.dtype)
        if p.shape != shares.shape or (p < 0).any():
            raise ValueError("Wrong priors.")
        return p / p.sum()

    def fit(self, X, y):
        return self._fit(X, y)

    def _fit(self, X, y, w=None):
        X, codes, w = self._prepare(X, y, w)
        self.priors_ = self._priors(np.bincount(codes, w).astype(self.dtype))
        self.xbar_ = centre(X, w)[0]
        self._solve(X, codes, w)
        return self

    def _log_priors(self):
        with np.errstate(divide="ignore"):
            return np.log(self.priors_)

    def _scores(self, X):
        scores = self._likelihood(self._array(X)) + self._log_priors()
        if not np.isfinite(scores.max(axis=1)).all():
            raise ValueError("The scores are out of range.")
        return scores

    def predict_proba(self, X):
        return softmax(self._scores(X), axis=1)

    def predict(self, X):
        return self.classes_[self._scores(X).argmax(axis=1)]


class PlainLDA(Bayes):
    """Gaussian classes with the divisor n. Refuses a singular covariance."""

    def _root(self, H, codes, w):
        return H * np.sqrt(w)[:, None]

    def _sphere(self, root, X, w):
        B = whiten(root, X)[1]
        if B.shape[1] < X.shape[1]:
            total = np.vstack([root, centre(X, w)[1] * np.sqrt(w)[:, None]])
            if B.shape[1] < whiten(total, X)[1].shape[1]:
                raise ValueError("The covariance is singular.")
            B = self._shortest(B, root)
        return B

    def _shortest(self, B, root):
        Q = orthonormal(root.T @ (root @ B))
        short = Q @ (Q.T @ B)
        if np.abs(root @ (short - B)).max() > rounding(root):
            return B
        return short

    def _solve(self, X, codes, w):
        self._B = self._sphere(self._root(within(X, codes, w)[1], codes, w), X, w)
        self._centres = within(X - self.xbar_, codes, w)[0] @ self._B

    def _likelihood(self, X):
        Z = (X - self.xbar_) @ self._B
        return np.stack([-np.sum((Z - m) ** 2, axis=1) / 2 for m in self._centres], axis=1)


class UnbiasedLDA(PlainLDA):
    """The divisor n - k, and equal priors."""

    def _priors(self, shares):
        return np.full_like(shares, 1 / len(shares))

    def _root(self, H, codes, w):
        return H / max(len(H) - codes.max() - 1, 1) ** 0.5


class SingleLDA(PlainLDA):
    """Gaussian classes in single precision."""

    dtype = np.float32


class LimitLDA(PlainLDA):
    """Follows S_w + e S_t where S_w is singular."""

    def _sphere(self, root, X, w):
        try:
            return super()._sphere(root, X, w)
        except ValueError:
            total = centre(X, w)[1] * np.sqrt(w)[:, None]
            B = self._shortest(whiten(total, X)[1], total)
        rank = whiten(root, X)[1].shape[1] if root.any() else 0
        _, s, Vt = svd(root @ B)
        s[rank:] = self._floor(s[:rank].min(initial=1))
        return B @ Vt.T / s

    def _floor(self, least):
        return 2.0**-13 * least


class SklearnLDA(ClassifierMixin, PlainLDA, BaseEstimator):
    """A scikit-learn classifier with priors, weights, scores and coefficients."""

    def __init__(self, priors=None):
        self.priors = priors

    def fit(self, X, y, sample_weight=None):
        self._fit(X, y, sample_weight)
        coef = self._centres @ self._B.T
        bias = self._log_priors() - np.sum(self._centres**2, axis=1) / 2 - coef @ self.xbar_
        if len(coef) == 2:
            coef, bias = np.diff(coef, axis=0), np.diff(bias)
        self.coef_, self.intercept_ = coef, bias
        return self

    def decision_function(self, X):
        scores = self._array(X) @ self.coef_.T + self.intercept_
        return scores[:, 0] if len(self.coef_) == 1 else scores

    def predict_log_proba(self, X):
        return log_softmax(self._scores(X), axis=1)


def shrink(H, shrinkage):
    """a and d such that the class's covariance S becomes (1 - a) S + diag(d)^2."""
    if shrinkage != "auto":
        return shrinkage, np.full(H.shape[1], shrinkage**0.5 * rms(H, None))
    spread = np.where(H.any(axis=0), rms(H), 1)
    a = max(ledoit_wolf_shrinkage(H / spread, assume_centered=True), 0) if len(H) > 2 else 0
    return a, a**0.5 * rms(H / spread, None) * spread


class ShrunkLDA(PlainLDA):
    """A plain class with priors and shrinkage."""

    def __init__(self, priors=None, shrinkage=None):
        self.priors, self.shrinkage = priors, shrinkage

    def _shrink(self, H):
        return shrink(H, self.shrinkage)

    def _root(self, H, codes, w):
        if not self.shrinkage:
            return super()._root(H, codes, w)
        a, d = map(
            np.array,
            zip(*[self._shrink(H[codes == i]) for i in range(codes.max() + 1)], strict=False),
        )
        ridge = np.hypot.reduce(d * np.sqrt(np.bincount(codes, w))[:, None], axis=0)
        return np.vstack([H * np.sqrt((1 - a[codes]) * w)[:, None], np.diag(ridge)])


class PlainQDA(Bayes):
    """A covariance for each class, with the divisor n_i - 1. Refuses singular ones."""

    def _root(self, H, w):
        return H / max(len(H) - 1, 1) ** 0.5

    def _sphere(self, root, X):
        B = whiten(root, X)[1]
        if B.shape[1] < X.shape[1]:
            raise ValueError("A covariance is singular.")
        return B

    def _log_det(self, B):
        u = unit(B.T)
        return np.linalg.slogdet(B / u[:, None])[1] + np.log(u / self._unit).sum()

    def _solve(self, X, codes, w):
        H = within(X, codes, w)[1]
        masks = [codes == i for i in range(len(self.classes_))]
        self._spheres = [self._sphere(self._root(H[i], w[i]), X[i]) for i in masks]
        self._unit = unit(self._spheres[0].T)
        self._dets = np.array([self._log_det(B) for B in self._spheres])

    def _likelihood(self, X):
        squares = [
            np.sum(((X - m) @ B) ** 2, axis=1)
            for m, B in zip(self.means_, self._spheres, strict=False)
        ]
        return self._dets - np.transpose(squares) / 2


class WeightedQDA(PlainQDA):
    """The divisor n_i, with weights and log probabilities."""

    def fit(self, X, y, sample_weight=None):
        return self._fit(X, y, sample_weight)

    def _root(self, H, w):
        return H * np.sqrt(w / w.sum())[:, None]

    def predict_log_proba(self, X):
        return log_softmax(self._scores(X), axis=1)


class SklearnQDA(ClassifierMixin, PlainQDA, BaseEstimator):
    """A scikit-learn classifier with priors and reg_param."""

    def __init__(self, priors=None, reg_param=0.0):
        self.priors, self.reg_param = priors, reg_param

    def _root(self, H, w):
        r = self.reg_param
        root = H * ((1 - r) / len(H)) ** 0.5
        return np.vstack([root, r**0.5 * np.eye(H.shape[1])]) if r else root

    def decision_function(self, X):
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores


class Incremental(Base):
    """X^+ E, solved on demand from the chunks seen."""

    _chunks, _G = (), None

    def fit(self, X, y):
        self._chunks = ()
        return self.partial_fit(X, y)

    def partial_fit(self, X, y):
        X, y = self._array(X), np.array(y)
        if len(X) != len(y) or (self._chunks and X.shape[1] != self.n_features_in_):
            raise ValueError("Wrong shape.")
        self.classes_ = np.union1d(self.classes_, y) if self._chunks else np.unique(y)
        self._chunks, self._G, self.n_features_in_ = (*self._chunks, (X, y)), None, X.shape[1]
        return self

    def _solve(self, X, E):
        u = unit(X, None)
        U, s, Vt = svd(X / u)
        r = np.sum(s > rounding(X) * s[0])
        return Vt[:r].T / s[:r] @ (U[:, :r].T @ E) / u

    @property
    def scalings_(self):
        if not self._chunks:
            raise AttributeError("Not fitted.")
        if self._G is None:
            X, y = map(np.concatenate, zip(*self._chunks, strict=False))
            self._G = self._solve(X, 1.0 * (y[:, None] == self.classes_))
        return self._G

    def transform(self, X):
        return self._array(X) @ self.scalings_


RIGHT = [
    (PlainULDA, "ulda", "float64"),
    (SklearnULDA, "ulda", "float64"),
    (PivotedULDA, "ulda", "float64"),
    (gsvd_ulda, "ulda", "float64"),
    (SingleULDA, "ulda", "float32"),
    (PlainOLDA, "olda", "float64"),
    (qr_olda, "olda", "float64"),
    (unit_fisher, "fisher", "float64"),
    (StandardisedFisher, "fisher", "float64"),
    (RefusingFisher, "fisher", "float64"),
    (PseudoInverseFisher, "fisher", "float64"),
    (ZScoreFisher, "fisher", "float64"),
    (PlainLDA, "gaussian", "float64"),
    (UnbiasedLDA, "gaussian", "float64"),
    (LimitLDA, "gaussian", "float64"),
    (SklearnLDA, "gaussian", "float64"),
    (ShrunkLDA, "gaussian", "float64"),
    (SingleLDA, "gaussian", "float32"),
    (PlainQDA, "quadratic", "float64"),
    (WeightedQDA, "quadratic", "float64"),
    (SklearnQDA, "quadratic", "float64"),
    (Incremental, "incremental", "float64"),
]
