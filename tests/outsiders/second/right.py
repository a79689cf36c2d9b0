"""Right implementations, written from the manual alone."""

import numpy as np
from scipy import linalg
from scipy.special import log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin


def floats(X, dtype=np.float64):
    """A checked copy of X."""
    X = np.array(X, dtype=dtype, order="C")
    if X.ndim != 2 or not np.isfinite(X).all():
        raise ValueError("X must be a finite matrix")
    return X


def unit(X, axis=None):
    """A power of two near the largest magnitude."""
    return np.ldexp(X.dtype.type(1), np.frexp(np.abs(X).max(axis=axis))[1] - 1)


def svd(A):
    return linalg.svd(A, full_matrices=False, lapack_driver="gesvd")


def centre(X, w):
    """The mean and the deviations, which are exactly zero in a constant feature."""
    share, D = w / w.sum(), X - X[0]
    first = share @ D
    D -= first
    second = share @ D
    return X[0] + (first + second), D - second


def noise(Z):
    """The singular value that rounding the entries of Z could explain."""
    return np.finfo(Z.dtype).eps * (4 + max(Z.shape) ** 0.5) * np.linalg.norm(Z)


def whiten(H, tol):
    """U with orthonormal columns, W with H W = U, and the singular values kept."""
    U, s, Vt = svd(H)
    r = np.sum(s > tol)
    return U[:, :r], Vt[:r].T / s[:r] * H.any(axis=0)[:, None], s[:r]


class Data:
    """Factors of the scatter matrices, with each feature in a unit of its own."""

    def __init__(self, X, codes, w, common_unit=False):
        X, self.codes, w = X[w > 0], codes[w > 0], w[w > 0]
        self.n, self.k, self.varies = w.sum(), codes.max() + 1, (X[0] != X).any(axis=0)
        if self.k < 2 or not self.varies.any():
            raise ValueError("need two classes and a feature that varies")
        self.unit = unit(X, 0)
        if common_unit:
            self.unit[self.varies] = self.unit[self.varies].max()
        Z, self.root = X / self.unit, np.sqrt(w / self.n)[:, None]
        mean, D = centre(Z, w)
        self.shares = (np.bincount(self.codes, w) / self.n).astype(X.dtype)
        self.offsets, within = np.empty((self.k, X.shape[1]), X.dtype), np.empty_like(D)
        for i in range(self.k):
            rows = self.codes == i
            self.offsets[i], within[rows] = centre(D[rows], w[rows])
        self.mean, self.means = mean * self.unit, (mean + self.offsets) * self.unit
        self.Ht, self.Hw = self.root * D, self.root * within
        self.Hb = np.sqrt(self.shares)[:, None] * self.offsets
        self.tol = noise((self.root * Z)[:, self.varies])

    def between(self, U):
        """The class sums of U: for U = H_t W, this is H_b W."""
        sums = [(self.root[self.codes == i] * U[self.codes == i]).sum(0) for i in range(self.k)]
        return np.array(sums) / np.sqrt(self.shares)[:, None]

    def unscale(self, G):
        with np.errstate(over="ignore"):
            G = G / self.unit[:, None]
        if not G.size or not np.isfinite(G).all():
            raise ValueError("no direction can be represented")
        return G


class Model:
    """Input handling, as steps that a subclass can replace."""

    dtype = np.float64

    def _read(self, X):
        return floats(X, self.dtype)

    def _encode(self, y):
        return np.unique(np.asarray(y), return_inverse=True)

    def _weights(self, w, n):
        return np.ones(n, self.dtype) if w is None else np.array(w, self.dtype)

    def _data(self, X, codes, w):
        return Data(X, codes, w)

    def _fit(self, X, y, w=None):
        X = self._read(X)
        self.classes_, codes = self._encode(y)
        data = self._data(X, codes, self._weights(w, len(X)))
        self.n_features_in_, self.means_, self.xbar_ = X.shape[1], data.means, data.mean
        self._solve(data)
        return self

    def fit(self, X, y):
        return self._fit(X, y)


class Projector(Model):
    n_components = None

    def _solve(self, data):
        self.scalings_ = data.unscale(self._directions(data))[:, : self.n_components]

    def transform(self, X):
        return (self._read(X) - self.xbar_) @ self.scalings_


class SvdULDA(Projector, TransformerMixin, BaseEstimator):
    """Two SVDs, as a scikit-learn transformer with weights."""

    def __init__(self, n_components=None):
        self.n_components = n_components

    def fit(self, X, y, sample_weight=None):
        return self._fit(X, y, sample_weight)

    def _directions(self, data):
        U, W, _ = whiten(data.Ht, data.tol)
        if not W.size:
            raise ValueError("the samples differ by rounding only")
        _, c, Vt = svd(data.between(U))
        self.eigenvalues_ = c[: data.k - 1][: self.n_components] ** 2
        return W @ Vt[: data.k - 1].T

    def get_feature_names_out(self, input_features=None):
        return np.array([f"ld{j}" for j in range(self.scalings_.shape[1])], dtype=object)


class QrULDA(Projector):
    """Pivoted QR and a basic solution; divisor n - 1; no centring."""

    def _directions(self, data):
        Q, R, order = linalg.qr(data.Ht, mode="economic", pivoting=True)
        t = np.sum(linalg.svdvals(R) > data.tol)
        if t == 0:
            raise ValueError("the samples differ by rounding only")
        P = svd(data.between(Q[:, :t]))[2][: data.k - 1].T
        G = np.zeros((len(order), P.shape[1]), self.dtype)
        G[order[:t]] = linalg.solve_triangular(R[:t, :t], P)
        return G * np.sqrt((data.n - 1) / data.n)

    def transform(self, X):
        return self._read(X) @ self.scalings_


class GsvdULDA(Projector):
    """Howland and Park's stacked factors; unit sums of squares; nearest-mean predict."""

    def __init__(self, n_components=None):
        self.n_components = n_components

    def _directions(self, data):
        U, W, _ = whiten(np.vstack([data.Hb, data.Hw]), data.tol)
        if not W.size:
            raise ValueError("the samples differ by rounding only")
        return -W @ svd(U[: data.k])[2][: data.k - 1].T / np.sqrt(data.n)

    def predict(self, X):
        Z = self.transform(X)
        distances = [((Z - mean) ** 2).sum(1) for mean in self.transform(self.means_)]
        return self.classes_[np.argmin(distances, axis=0)]


class SingleULDA(SvdULDA):
    """Two SVDs in float32."""

    dtype = np.float32


def ulda_function(X, y):
    """G by canonical correlation analysis of the samples and the class indicators."""
    codes = np.unique(y, return_inverse=True)[1]
    data = Data(floats(X), codes, np.ones(len(codes)))
    U, W, _ = whiten(data.Ht, data.tol)
    if not W.size:
        raise ValueError("the samples differ by rounding only")
    E = np.eye(data.k)[codes, 1:]
    Q = np.linalg.qr(E - E.mean(0))[0]
    return data.unscale(W @ svd(U.T @ Q)[0])


class HouseholderOLDA(SvdULDA):
    """The orthonormal factor of ULDA's G, the shortest G if features are dependent."""

    def _data(self, X, codes, w):
        own, common = Data(X, codes, w), Data(X, codes, w, common_unit=True)
        ranks = [np.sum(linalg.svdvals(data.Ht) > data.tol) for data in (own, common)]
        return common if ranks[1] == ranks[0] < own.varies.sum() else own

    def _solve(self, data):
        super()._solve(data)
        self.scalings_ = self._orthonormal(self.scalings_ / unit(self.scalings_, 0))

    def _orthonormal(self, G):
        order = np.argsort(-np.abs(G).max(1))
        return np.linalg.qr(G[order])[0][np.argsort(order)]


class GramSchmidtOLDA(HouseholderOLDA):
    """Repeated Gram-Schmidt; no centring."""

    def _orthonormal(self, G):
        for j in range(G.shape[1]):
            for _ in range(3):
                G[:, j] -= G[:, :j] @ (G[:, :j].T @ G[:, j])
                G[:, j] /= linalg.norm(G[:, j])
        return G

    def transform(self, X):
        return self._read(X) @ self.scalings_


def olda_function(X, y, n_components=None):
    """An orthonormal G with alternating signs."""
    G = HouseholderOLDA(n_components).fit(X, y).scalings_
    return G * (-1) ** np.arange(G.shape[1])


class StrictFisher(Projector):
    """Whitens the classes, and refuses a singular S_w."""

    def __init__(self, n_components=None):
        self.n_components = n_components

    def _singular(self, data, rank):
        raise ValueError("S_w is singular")

    def _directions(self, data):
        W = whiten(data.Hw, data.tol)[1]
        if W.shape[1] == 0:
            raise ValueError("the classes have no scatter")
        if W.shape[1] < len(W):
            W = self._singular(data, W.shape[1])
        return W @ svd(data.Hb @ W)[2][: data.k - 1].T


class StandardisedPinvFisher(StrictFisher):
    """The standardised pseudo-inverse."""

    def _spread(self, data):
        return np.linalg.norm(data.Hw, axis=0)

    def _singular(self, data, rank):
        spread = self._spread(data)
        spread[spread == 0] = 1
        _, s, Vt = svd(data.Hw / spread)
        return Vt[:rank].T / s[:rank] / spread[:, None]


class ZScoreFisher(StandardisedPinvFisher):
    """The pseudo-inverse of z-scores, with scalings_ for standardised features."""

    def _spread(self, data):
        return np.linalg.norm(data.Ht, axis=0)

    def _solve(self, data):
        super()._solve(data)
        self.scale_ = np.where(data.varies, self._spread(data), 1) * data.unit
        self.scalings_ = self.scalings_ * self.scale_[:, None]

    def transform(self, X):
        return (self._read(X) - self.xbar_) / self.scale_ @ self.scalings_


class Fisherfaces(StrictFisher):
    """PCA + LDA."""

    def _kept(self, data, rank):
        return rank

    def _singular(self, data, rank):
        relative = data.varies * data.unit / data.unit[data.varies].max()
        _, s, Vt = svd(data.Ht * relative)
        basis = relative[:, None] * Vt[: self._kept(data, rank)].T
        W = whiten(data.Hw @ basis, 1e-11 * s[0])[1]
        if W.shape[1] < basis.shape[1]:
            raise ValueError("S_w is singular in the principal components")
        return basis @ W


def fisher_function(X, y):
    """Fisher's directions, each with 1 as its largest entry."""
    G = QrULDA().fit(X, y).scalings_
    return G / G[np.abs(G).argmax(0), np.arange(G.shape[1])]


class SingleFisher(StrictFisher):
    """Whitening of the classes in float32."""

    dtype = np.float32


class Bayes(Model):
    """Predictions from the log densities of the classes."""

    priors = None

    def _priors(self, data):
        return data.shares if self.priors is None else np.divide(self.priors, np.sum(self.priors))

    def _scores(self, X):
        with np.errstate(divide="ignore"):
            return self._densities(self._read(X)) + np.log(self.priors_)

    def predict(self, X):
        return self.classes_[self._scores(X).argmax(1)]

    def predict_proba(self, X):
        return softmax(self._scores(X), axis=1)


class StrictGaussian(Bayes):
    """A plain class with the divisor n - k that refuses a singular S_w."""

    def _singular(self, data, W):
        raise ValueError("S_w is singular")

    def _whitener(self, data):
        W = whiten(data.Hw, data.tol)[1]
        return W if W.shape[1] == len(W) else self._singular(data, W)

    def _divisor(self, data):
        return data.n - data.k

    def _solve(self, data):
        W = self._whitener(data) * np.sqrt(self._divisor(data) / data.n)
        self.priors_, self._W, self._centres = self._priors(data), data.unscale(W), data.offsets @ W

    def _densities(self, X):
        Z = (X - self.xbar_) @ self._W
        return np.stack([-0.5 * ((Z - c) ** 2).sum(1) for c in self._centres], axis=1)


class EqualPriorGaussian(StrictGaussian):
    """Equal priors by default; ignores directions in which no sample differs."""

    def __init__(self, priors=None):
        self.priors = priors

    def _priors(self, data):
        return np.full(data.k, 1 / data.k) if self.priors is None else super()._priors(data)

    def _singular(self, data, W):
        if W.shape[1] < whiten(data.Ht, data.tol)[1].shape[1]:
            raise ValueError("a direction has no within-class scatter")
        return W


class LimitGaussian(StrictGaussian, ClassifierMixin, BaseEstimator):
    """A scikit-learn classifier with the limit, shrinkage, priors and weights."""

    vanishing = 2.0**-26

    def __init__(self, priors=None, shrinkage=None):
        self.priors, self.shrinkage = priors, shrinkage

    def fit(self, X, y, sample_weight=None):
        if isinstance(self.shrinkage, str):
            raise NotImplementedError("shrinkage must be a number")
        return self._fit(X, y, sample_weight)

    def _data(self, X, codes, w):
        return Data(X, codes, w, common_unit=bool(self.shrinkage))

    def _divisor(self, data):
        return data.n

    def _singular(self, data, W):
        T = whiten(data.Ht, data.tol)[1]
        if T.shape[1] == W.shape[1]:
            return W
        _, s, Vt = svd(data.Hw @ T)
        return T @ Vt.T / np.sqrt(s**2 + self.vanishing)

    def _ridge(self, data):
        return self.shrinkage * np.sum(data.Hw**2) / data.Hw.shape[1]

    def _whitener(self, data):
        if not self.shrinkage:
            return super()._whitener(data)
        if np.linalg.norm(data.Hw) <= data.tol:
            raise ValueError("the classes have no scatter")
        V = svd(data.Ht)[2].T * data.varies[:, None]
        _, s, Vt = svd(data.Hw @ V)
        return V @ Vt.T / np.sqrt((1 - self.shrinkage) * s**2 + self._ridge(data))

    def predict_log_proba(self, X):
        return log_softmax(self._scores(X), axis=1)

    def decision_function(self, X):
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores


class LinearGaussian(EqualPriorGaussian):
    """Offers coef_, intercept_ and explained_variance_ratio_."""

    def _priors(self, data):
        return Bayes._priors(self, data)

    def _solve(self, data):
        super()._solve(data)
        self.coef_ = self._centres @ self._W.T
        with np.errstate(divide="ignore"):
            self._bias = np.log(self.priors_) - 0.5 * (self._centres**2).sum(1)
        self.intercept_ = self._bias - self.coef_ @ self.xbar_
        ratios = linalg.svdvals(np.sqrt(data.shares)[:, None] * self._centres)[: data.k - 1] ** 2
        self.explained_variance_ratio_ = ratios / (ratios.sum() or 1)

    def decision_function(self, X):
        return (self._read(X) - self.xbar_) @ self.coef_.T + self._bias


class QrQuadratic(Bayes):
    """A triangular factor for each class, with the divisor n_i - 1."""

    def __init__(self, priors=None):
        self.priors = priors

    def _class_factor(self, data, i):
        H = data.Hw[data.codes == i]
        return H * np.sqrt(data.n / max(len(H) - 1, 1))

    def _check(self, H, data, i):
        own = unit(np.abs(H) + np.abs(data.means[i] / data.unit) / len(H) ** 0.5, 0)
        if len(H) <= H.shape[1] or linalg.svdvals(H / own)[-1] <= len(H) ** 0.5 * noise(H / own):
            raise ValueError("a class has a singular covariance")
        if linalg.svdvals(H)[-1] <= data.tol:
            raise ValueError("a class has next to no spread")

    def _class_model(self, data, i):
        H = self._class_factor(data, i)
        self._check(H, data, i)
        R = np.linalg.qr(H, mode="r")
        return R, np.log(np.abs(np.diag(R))).sum()

    def _solve(self, data):
        self.priors_, self._unit, self._offsets = self._priors(data), data.unit, data.offsets
        self._models = [self._class_model(data, i) for i in range(data.k)]

    def _distances(self, R, D):
        return (linalg.solve_triangular(R, D.T, trans="T") ** 2).sum(0)

    def _densities(self, X):
        D, pairs = (X - self.xbar_) / self._unit, zip(self._models, self._offsets, strict=False)
        return np.stack([-0.5 * self._distances(R, D - c) - h for (R, h), c in pairs], axis=1)


class SvdQuadratic(QrQuadratic, ClassifierMixin, BaseEstimator):
    """An SVD for each class, with the divisor n_i, weights and reg_param."""

    def __init__(self, priors=None, reg_param=0.0):
        self.priors, self.reg_param = priors, reg_param

    def fit(self, X, y, sample_weight=None):
        return self._fit(X, y, sample_weight)

    def _class_factor(self, data, i):
        return data.Hw[data.codes == i] / np.sqrt(data.shares[i])

    def _regularised(self, H, data):
        ridge = np.diag(np.sqrt(self.reg_param) / data.unit)
        return np.vstack([np.sqrt(1 - self.reg_param) * H, ridge])

    def _class_model(self, data, i):
        H = self._class_factor(data, i)
        if not self.reg_param:
            self._check(H, data, i)
        elif H.shape[1] > 2000:
            raise ValueError("too many features for a full covariance")
        else:
            H = self._regularised(H, data)
        own = unit(H, 0)
        _, s, Vt = svd(H / own)
        return Vt.T / s / own[:, None], np.log(s).sum() + np.log(own).sum()

    def _distances(self, W, D):
        return ((D @ W) ** 2).sum(1)

    def predict_log_proba(self, X):
        return log_softmax(self._scores(X), axis=1)


class StoredIncremental:
    """Keeps the chunks, and solves X G = E when G is needed."""

    def __init__(self):
        self._chunks, self._G = [], None

    def fit(self, X, y):
        self._chunks = []
        return self.partial_fit(X, y)

    def partial_fit(self, X, y):
        self._chunks.append((floats(X), np.array(y)))
        self._G = None
        return self

    def _samples(self):
        return [np.concatenate(part) for part in zip(*self._chunks, strict=False)]

    def _least_squares(self, X, E):
        for scale in unit(X, 0), unit(X):
            U, W, s = whiten(X / scale, noise(X / scale))
            if len(s) == X.shape[1]:
                break
        return W @ (U.T @ E) / np.reshape(scale, (-1, 1))

    @property
    def classes_(self):
        return np.unique(np.concatenate([y for _, y in self._chunks]))

    @property
    def scalings_(self):
        if self._G is None:
            X, y = self._samples()
            self._G = self._least_squares(X, 1.0 * (y[:, None] == self.classes_))
        return self._G

    def transform(self, X):
        return floats(X) @ self.scalings_


RIGHT = [
    (SvdULDA, "ulda", "float64"),
    (QrULDA, "ulda", "float64"),
    (GsvdULDA, "ulda", "float64"),
    (ulda_function, "ulda", "float64"),
    (SingleULDA, "ulda", "float32"),
    (HouseholderOLDA, "olda", "float64"),
    (GramSchmidtOLDA, "olda", "float64"),
    (olda_function, "olda", "float64"),
    (StrictFisher, "fisher", "float64"),
    (StandardisedPinvFisher, "fisher", "float64"),
    (ZScoreFisher, "fisher", "float64"),
    (Fisherfaces, "fisher", "float64"),
    (fisher_function, "fisher", "float64"),
    (SingleFisher, "fisher", "float32"),
    (StrictGaussian, "gaussian", "float64"),
    (EqualPriorGaussian, "gaussian", "float64"),
    (LimitGaussian, "gaussian", "float64"),
    (LinearGaussian, "gaussian", "float64"),
    (QrQuadratic, "quadratic", "float64"),
    (SvdQuadratic, "quadratic", "float64"),
    (StoredIncremental, "incremental", "float64"),
]
