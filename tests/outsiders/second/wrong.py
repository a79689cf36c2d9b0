"""Wrong implementations: each is a right one with the one fault that its docstring states."""

import numpy as np
from scipy.special import softmax

from tests.outsiders.second.right import (
    Data,
    Fisherfaces,
    GsvdULDA,
    HouseholderOLDA,
    LimitGaussian,
    LinearGaussian,
    QrQuadratic,
    SingleFisher,
    SingleULDA,
    StandardisedPinvFisher,
    StoredIncremental,
    StrictFisher,
    StrictGaussian,
    SvdQuadratic,
    SvdULDA,
    ZScoreFisher,
    svd,
    whiten,
)

WRONG = []


def wrong(contract, precision="float64"):
    """Lists a target in WRONG."""

    def register(target):
        WRONG.append((target, contract, precision))
        return target

    return register


# Refusals of everyday data


@wrong("fisher")
class RefusesPairs(StrictFisher):
    """Demands three samples a class where two suffice."""

    def _solve(self, data):
        if np.bincount(data.codes).min() <= 2:
            raise ValueError("a class is too small")
        super()._solve(data)


@wrong("ulda")
class RefusesOneFeature(SvdULDA):
    """Squeezes its input, and so refuses a single feature."""

    def _read(self, X):
        return super()._read(np.squeeze(X) if len(X) > 1 else X)


@wrong("gaussian")
class RefusesRareClass(StrictGaussian):
    """Takes a prior below 0.002 for an empty class."""

    def _priors(self, data):
        if data.shares.min() < 2e-3:
            raise ValueError("a class is empty")
        return super()._priors(data)


@wrong("quadratic")
class DeterminantUnderflow(QrQuadratic):
    """Tests singularity by a determinant, which underflows for many features in small units."""

    def _check(self, H, data, i):
        super()._check(H, data, i)
        with np.errstate(over="ignore"):
            if np.prod(svd(H * data.unit)[1] ** 2) == 0:
                raise ValueError("a class has a singular covariance")


@wrong("gaussian")
class ExactPriorSum(LimitGaussian):
    """Refuses priors whose floating-point sum is not exactly 1."""

    def _priors(self, data):
        if self.priors is not None and np.cumsum(self.priors)[-1] != 1:
            raise ValueError("priors must sum to 1")
        return super()._priors(data)


@wrong("olda")
class RefusesSquareInput(HouseholderOLDA):
    """Takes a square X for a precomputed kernel in transform."""

    def transform(self, X):
        if len(X) == self.n_features_in_:
            raise ValueError("precomputed kernels are not supported")
        return super().transform(X)


# Singular covariances


@wrong("fisher")
class RidgeIfSingular(StrictFisher):
    """Falls back on a ridge of 1e-4."""

    def _singular(self, data, rank):
        V = svd(data.Ht)[2].T
        _, s, Vt = svd(data.Hw @ V)
        return V @ Vt.T / np.sqrt(s**2 + 1e-4 * s[0] ** 2)


@wrong("fisher")
class OneComponentShort(Fisherfaces):
    """Keeps rank(S_w) - 1 principal components."""

    def _kept(self, data, rank):
        return max(rank - 1, 1)


@wrong("fisher")
class RangeScaledPinv(StandardisedPinvFisher):
    """Takes the pseudo-inverse of features scaled by their range."""

    def _spread(self, data):
        return np.ptp(data.Ht, axis=0)


@wrong("gaussian")
class CoarseLimit(LimitGaussian):
    """Adds 1e-3 S_t to a singular S_w."""

    vanishing = 1e-3


@wrong("gaussian")
class LimitForgetsPriors(LimitGaussian):
    """Loses the priors in the branch for a singular S_w."""

    def _solve(self, data):
        super()._solve(data)
        self._flat = whiten(data.Hw, data.tol)[2].size < self._W.shape[1]

    def _scores(self, X):
        return self._densities(self._read(X)) if self._flat else super()._scores(X)


@wrong("quadratic")
class JitterIfSingular(SvdQuadratic):
    """Silently adds 1e-3 I to a class that is singular."""

    def _class_model(self, data, i):
        try:
            return super()._class_model(data, i)
        except ValueError:
            return SvdQuadratic(reg_param=1e-3)._class_model(data, i)


# Sizes


@wrong("ulda")
class SubsamplesTallData(SvdULDA):
    """Fits on 20,000 random samples if there are more."""

    def _weights(self, w, n):
        return super()._weights(w, n) * (np.random.default_rng(0).permutation(n) < 20_000)


@wrong("fisher")
class ScreensFeatures(StrictFisher):
    """Keeps only the 256 features with the largest between-class share."""

    def _directions(self, data):
        share = (data.Hb**2).sum(0) / ((data.Ht**2).sum(0) + 1e-300)
        if len(share) <= 256 or len(share) > data.n - data.k:
            return super()._directions(data)
        W = whiten(data.Hw * (share >= np.sort(share)[-256]), data.tol)[1]
        return W @ svd(data.Hb @ W)[2][: data.k - 1].T


@wrong("olda")
class AtMost64Directions(HouseholderOLDA):
    """Never returns more than 64 directions."""

    def _directions(self, data):
        return super()._directions(data)[:, :64]


@wrong("gaussian")
class BytePredictions(StrictGaussian):
    """Holds the index of the predicted class in a byte."""

    def predict(self, X):
        return self.classes_[self._scores(X).argmax(1).astype(np.uint8)]


@wrong("quadratic")
class LastBlockUnscored(QrQuadratic):
    """Scores in blocks of 4,096 rows, and skips a last partial block."""

    def _densities(self, X):
        densities = super()._densities(X)
        if len(X) > 4096:
            densities[len(X) // 4096 * 4096 :] = 0
        return densities


@wrong("gaussian")
class BinaryHalfLogOdds(LimitGaussian):
    """For two classes, decision_function gives half the log odds."""

    def decision_function(self, X):
        return super().decision_function(X) / (2 if len(self.classes_) == 2 else 1)


@wrong("quadratic")
class BinaryWithoutDeterminant(QrQuadratic):
    """A shortcut for two classes leaves out the determinants."""

    def _class_model(self, data, i):
        R, half_logdet = super()._class_model(data, i)
        return R, half_logdet * (data.k > 2)


# Forms of input


@wrong("ulda")
class TruncatesLabels(GsvdULDA):
    """Cuts string labels to 16 characters."""

    def _encode(self, y):
        y = np.asarray(y)
        return super()._encode(y.astype("U16") if y.dtype.kind == "U" else y)


@wrong("fisher")
class MinusOneIsUnlabelled(StrictFisher):
    """Drops the samples with the label -1."""

    def fit(self, X, y):
        keep = np.array([label != -1 for label in np.asarray(y).tolist()])
        return super().fit(np.asarray(X)[keep], np.asarray(y)[keep])


@wrong("gaussian")
class LabelsThroughFloat32(StrictGaussian):
    """Passes integer labels through float32, which changes identifiers above 2^24."""

    def _encode(self, y):
        y = np.asarray(y)
        return super()._encode(y.astype(np.float32).astype(y.dtype) if y.dtype.kind == "i" else y)


@wrong("ulda")
class UnsignedWraps(SvdULDA):
    """Reads bytes as signed, so values above 127 wrap."""

    def _read(self, X):
        X = np.asarray(X)
        return super()._read(X.view(np.int8) if X.dtype == np.uint8 else X)


@wrong("gaussian")
class IntegerCentre(StrictGaussian):
    """When predicting integer samples, casts the centre to their type."""

    def _scores(self, X):
        X = np.asarray(X)
        return super()._scores(X + (self.xbar_ - np.trunc(self.xbar_)) * (X.dtype.kind in "iu"))


@wrong("olda")
class FortranTransform(HouseholderOLDA):
    """transform reads a Fortran array's memory in C order."""

    def transform(self, X):
        X = np.asarray(X)
        return super().transform(X.ravel("A").reshape(X.shape))


# Calls, methods and attributes


@wrong("gaussian")
class StalePriors(StrictGaussian):
    """A second fit with as many classes keeps the first fit's priors."""

    def _priors(self, data):
        return self.priors_ if len(getattr(self, "priors_", ())) == data.k else data.shares


@wrong("ulda")
class RemembersComponents(SvdULDA):
    """fit writes the number of columns into n_components, which limits the next fit."""

    def _solve(self, data):
        super()._solve(data)
        self.n_components = self.scalings_.shape[1]


@wrong("fisher")
class PicklesInSingle(StrictFisher):
    """A pickled copy has G rounded to float32."""

    def __getstate__(self):
        return {**vars(self), "scalings_": self.scalings_.astype(np.float32).astype(float)}


@wrong("gaussian")
class InterceptWithoutPriors(LinearGaussian):
    """intercept_ lacks the log priors."""

    def _solve(self, data):
        super()._solve(data)
        self.intercept_ = self.intercept_ - np.log(self.priors_)


@wrong("quadratic")
class UnnormalisedLogProba(SvdQuadratic):
    """predict_log_proba subtracts the largest score in place of the log of the sum."""

    def predict_log_proba(self, X):
        scores = self._scores(X)
        return scores - scores.max(1, keepdims=True)


@wrong("incremental")
class StaleAfterOneSample(StoredIncremental):
    """A chunk of one sample does not invalidate a G that has been read."""

    def partial_fit(self, X, y):
        G = self._G
        super().partial_fit(X, y)
        if len(X) == 1 and G is not None and G.shape[1] == len(self.classes_):
            self._G = G
        return self


@wrong("incremental")
class KeepsCallersLabels(StoredIncremental):
    """Keeps the caller's label array, which may be filled again."""

    def partial_fit(self, X, y):
        super().partial_fit(X, y)
        self._chunks[-1] = self._chunks[-1][0], np.asarray(y)
        return self


# Options


@wrong("ulda")
class FitTransformDropsWeights(SvdULDA):
    """fit_transform does not pass sample_weight on."""

    def fit_transform(self, X, y, sample_weight=None):
        return self.fit(X, y).transform(X)


@wrong("gaussian")
class UnweightedPriors(LimitGaussian):
    """The default priors count samples, not weights."""

    def _priors(self, data):
        counts = np.bincount(data.codes)
        return counts / counts.sum() if self.priors is None else super()._priors(data)


@wrong("quadratic")
class RoundsWeightsUp(SvdQuadratic):
    """Rounds fractional weights up to whole copies."""

    def _weights(self, w, n):
        return np.ceil(super()._weights(w, n))


@wrong("gaussian")
class ShrinkageOverRank(LimitGaussian):
    """Divides the shrinkage target's trace by min(n, m) in place of m."""

    def _ridge(self, data):
        return self.shrinkage * np.sum(data.Hw**2) / min(data.Hw.shape)


@wrong("quadratic")
class RegParamOnlyAdds(SvdQuadratic):
    """reg_param gives S + r I."""

    def _regularised(self, H, data):
        return np.vstack([H, np.diag(np.sqrt(self.reg_param) / data.unit)])


@wrong("gaussian")
class FloorsGivenPriors(LimitGaussian):
    """Raises given priors to at least 0.001 in the scores."""

    def _scores(self, X):
        floor = 0 if self.priors is None else 1e-3
        return self._densities(self._read(X)) + np.log(np.maximum(self.priors_, floor))


# Units, outliers and special columns


@wrong("ulda")
class VarianceThreshold(SvdULDA):
    """Takes a feature with a variance below 1e-7 for constant."""

    def _data(self, X, codes, w):
        with np.errstate(over="ignore"):
            small = (X.var(0) < 1e-7) & (X.var(0).max() >= 1e-7)
        return Data(np.where(small, X[0], X), codes, w)


@wrong("fisher")
class ClipsZScores(ZScoreFisher):
    """transform clips standardised features at 10."""

    def transform(self, X):
        return np.clip((self._read(X) - self.xbar_) / self.scale_, -10, 10) @ self.scalings_


@wrong("gaussian")
class CapsDistances(StrictGaussian):
    """Floors the log densities at -700, so a far point gets the priors."""

    def _densities(self, X):
        return np.maximum(super()._densities(X), -700)


@wrong("olda")
class DropsMarkers(HouseholderOLDA):
    """Takes a feature without within-class scatter for constant."""

    def _data(self, X, codes, w):
        return super()._data(X * Data(X, codes, w).Hw.any(0), codes, w)


@wrong("ulda")
class DropsRareIndicators(SvdULDA):
    """Drops features that are nonzero in under 1% of the samples."""

    def _data(self, X, codes, w):
        return Data(X * ((X != 0).mean(0) >= 0.01), codes, w)


@wrong("incremental")
class SkipsRepeatedRows(StoredIncremental):
    """Counts a repeated sample only once."""

    def _samples(self):
        X, y = super()._samples()
        rows = np.column_stack([X, np.unique(y, return_inverse=True)[1]])
        first = np.unique(rows, axis=0, return_index=True)[1]
        return X[first], y[first]


# Small numerical errors


@wrong("gaussian")
class SingleLogPriors(StrictGaussian):
    """Takes the log priors in float32."""

    def _scores(self, X):
        return self._densities(self._read(X)) + np.log(self.priors_.astype(np.float32))


@wrong("quadratic")
class SmoothedProbabilities(QrQuadratic):
    """Adds 1e-7 to every probability, and normalises."""

    def predict_proba(self, X):
        P = softmax(self._scores(X), axis=1) + 1e-7
        return P / P.sum(1, keepdims=True)


@wrong("olda")
class EpsilonInNorm(HouseholderOLDA):
    """Divides the columns by their norm plus 1e-8."""

    def _orthonormal(self, G):
        return super()._orthonormal(G) / (1 + 1e-8)


@wrong("fisher")
class EpsilonInClassMeans(StrictFisher):
    """Divides the class sums by the count plus 1e-6."""

    def _directions(self, data):
        counts = (data.shares * data.n)[:, None]
        data.Hb = data.Hb * counts / (counts + 1e-6)
        return super()._directions(data)


@wrong("ulda")
class RoundsEigenvalues(SvdULDA):
    """Rounds eigenvalues_ to seven decimals."""

    def _solve(self, data):
        super()._solve(data)
        self.eigenvalues_ = self.eigenvalues_.round(7)


@wrong("incremental")
class TinyRidge(StoredIncremental):
    """Damps the least-squares problem by 1e-8 of the largest eigenvalue."""

    def _least_squares(self, X, E):
        U, s, Vt = svd(X)
        return Vt.T * (s / s[0] / ((s / s[0]) ** 2 + 1e-8) / s[0]) @ (U.T @ E)


# Single precision


@wrong("ulda", "float32")
class SingleScatterMatrix(SingleULDA):
    """Forms S_t in float32 on tall data."""

    def _directions(self, data):
        if data.Ht.shape[1] > data.n:
            return super()._directions(data)
        _, s, Vt = svd(data.Ht.T @ data.Ht)
        keep = s > 1e-7 * s[0]
        W = Vt[keep].T / np.sqrt(s[keep])
        return W @ svd(data.Hb @ W)[2][: data.k - 1].T


@wrong("ulda", "float32")
class HalfPrecisionInput(SingleULDA):
    """Holds the centred samples in float16."""

    def _directions(self, data):
        top = np.abs(data.Ht).max()
        data.Ht = (data.Ht / top).astype(np.float16).astype(np.float32) * top
        return super()._directions(data)


@wrong("fisher", "float32")
class SingleUnweightedClasses(SingleFisher):
    """Leaves the class sizes out of S_b."""

    def _directions(self, data):
        data.Hb = data.offsets
        return super()._directions(data)


@wrong("ulda", "float32")
class SingleCoarseRank(SingleULDA):
    """Drops singular values below a hundredth of the largest."""

    def _directions(self, data):
        data.tol = 1e-2 * svd(data.Ht)[1][0]
        return super()._directions(data)


@wrong("fisher", "float32")
class SingleRidge(SingleFisher):
    """Adds a thousandth of its diagonal to S_w for safety."""

    def _directions(self, data):
        if data.Hw.shape[1] <= data.n - data.k:
            data.Hw = np.vstack([data.Hw, np.diag(np.linalg.norm(data.Hw, axis=0)) * 1e-3**0.5])
        return super()._directions(data)


@wrong("ulda")
class SecretlySingle(SvdULDA):
    """Computes in float32 above 100,000 entries, though it promises float64."""

    def _data(self, X, codes, w):
        return Data(X.astype(np.float32).astype(float) if X.size > 100_000 else X, codes, w)
