"""Wrong implementations: each is a right one with one fault."""

import numpy as np
from scipy import linalg

from tests.outsiders.first.right import (
    Incremental,
    LimitLDA,
    PlainLDA,
    PlainOLDA,
    PlainQDA,
    PlainULDA,
    PseudoInverseFisher,
    ShrunkLDA,
    SingleLDA,
    SingleULDA,
    SklearnLDA,
    SklearnQDA,
    SklearnULDA,
    WeightedQDA,
    rms,
    shrink,
    svd,
    unit,
    whiten,
    within,
)

# Refusals of everyday data


class RefusesSingletons(PlainULDA):
    """Refuses a class of one sample."""

    def _solve(self, X, codes, w):
        if np.bincount(codes).min() < 2:
            raise ValueError("A class is too small.")
        return super()._solve(X, codes, w)


class RefusesSmallClasses(PlainLDA):
    """Asks each class for more samples than features, as only QDA needs."""

    def _solve(self, X, codes, w):
        if np.bincount(codes).min() <= X.shape[1]:
            raise ValueError("A class is too small.")
        super()._solve(X, codes, w)


class RefusesSmallDeterminant(PlainQDA):
    """Takes a determinant below 1e-30 for a singular covariance."""

    def _sphere(self, root, X):
        if np.linalg.slogdet(root.T @ root)[1] < np.log(1e-30):
            raise ValueError("A covariance is singular.")
        return super()._sphere(root, X)


class RefusesFewFeatures(PlainOLDA):
    """Refuses fewer features than k - 1."""

    def _solve(self, X, codes, w):
        if X.shape[1] < codes.max():
            raise ValueError("Too many components.")
        return super()._solve(X, codes, w)


class RefusesRoundedPriors(SklearnLDA):
    """Compares the sum of the given priors with 1 exactly."""

    def _priors(self, shares):
        if self.priors is not None and np.cumsum(self.priors)[-1] != 1:
            raise ValueError("The priors must sum to 1.")
        return super()._priors(shares)


# Singular covariances


class RidgeWhenSingular(PseudoInverseFisher):
    """Falls back on a ridge."""

    def _singular(self, H, X, rank):
        return whiten(np.vstack([H, 1e-2 * rms(H, None) * np.eye(H.shape[1])]), X)[1]


class RankOffByOne(PseudoInverseFisher):
    """Drops one direction too many from a singular S_w."""

    def _singular(self, H, X, rank):
        return super()._singular(H, X, max(rank - 1, 1))


class RangeScaledInverse(PseudoInverseFisher):
    """Takes the pseudo-inverse of features over their ranges."""

    def _spread(self, H, X):
        return np.ptp(X, axis=0)


class CoarseLimit(LimitLDA):
    """Gives directions without within-class scatter a deviation of 0.05."""

    def _floor(self, least):
        return 0.05


class DiagonalFallback(PlainQDA):
    """Silently uses the diagonal of a singular class covariance."""

    def _sphere(self, root, X):
        try:
            return super()._sphere(root, X)
        except ValueError:
            return super()._sphere(np.diag(np.hypot.reduce(root, axis=0)), X)


# Sizes


class DropsLastBlock(PlainLDA):
    """Leaves the last partial block of 4,096 rows out of the covariance."""

    def _root(self, H, codes, w):
        n = len(H) // 4096 * 4096 or len(H)
        return H[:n] / n**0.5


class Subsamples(PlainULDA):
    """Fits on at most 20,000 samples."""

    def fit(self, X, y):
        rows = np.sort(np.random.default_rng(0).permutation(len(X))[:20000])
        return super().fit(np.asarray(X)[rows], np.asarray(y)[rows])


class CapsRank(PlainULDA):
    """Keeps at most 128 principal components."""

    def _whiten(self, H, X):
        U, B, noise = super()._whiten(H, X)
        return U[:, :128], B[:, :128], noise


class ScreensFeatures(PlainOLDA):
    """Keeps only the 2,000 features with the most variance."""

    def _whiten(self, H, X):
        H[:, np.argsort(-rms(H))[2000:]] = 0
        return super()._whiten(H, X)


class ByteCodes(PlainLDA):
    """Holds the predicted class index in one unsigned byte."""

    def predict(self, X):
        return self.classes_[self._scores(X).argmax(axis=1).astype(np.uint8)]


class BinaryHalfOdds(SklearnLDA):
    """decision_function is half the log odds for two classes."""

    def fit(self, X, y, sample_weight=None):
        super().fit(X, y, sample_weight)
        if len(self.classes_) == 2:
            self.coef_, self.intercept_ = self.coef_ / 2, self.intercept_ / 2
        return self


class BatchCentring(PlainULDA):
    """Above 2,048 rows, transform centres each block on its own mean."""

    def transform(self, X):
        Z = super().transform(X)
        if len(Z) <= 2048:
            return Z
        return np.vstack([b - b.mean(axis=0) for b in np.split(Z, range(2048, len(Z), 2048))])


# Forms of input


class TruncatesLabels(PlainLDA):
    """Cuts string labels to 16 characters."""

    def _encode(self, y):
        return super()._encode(y.astype("U16") if y.dtype.kind == "U" else y)


class DropsMinusOne(PlainULDA):
    """Takes the label -1 for an unlabelled sample."""

    def fit(self, X, y):
        return self._fit(X, y, [label != -1 for label in np.asarray(y).tolist()])


class LabelsThroughFloat(PlainQDA):
    """Passes integer labels through float32, which changes large ones."""

    def _encode(self, y):
        return super()._encode(y.astype(np.float32).astype(y.dtype) if y.dtype.kind == "i" else y)


class IntegerScores(PlainULDA):
    """transform returns the type of an integer X."""

    def transform(self, X):
        Z, X = super().transform(X), np.asarray(X)
        return Z.astype(X.dtype) if X.dtype.kind in "iu" else Z


class SignedBytes(PlainLDA):
    """Reads unsigned bytes as signed ones."""

    def _array(self, X):
        X = np.asarray(X)
        return super()._array(X.view(np.int8) if X.dtype == np.uint8 else X)


class FortranPrediction(PlainQDA):
    """Reads a Fortran array by rows when it predicts."""

    def _scores(self, X):
        return super()._scores(np.ravel(X, order="A").reshape(np.shape(X)))


# Calls, methods and attributes


class StalePriors(PlainLDA):
    """A second fit with as many classes keeps the first one's priors."""

    def _priors(self, shares):
        old = getattr(self, "priors_", ())
        return old if len(old) == len(shares) else super()._priors(shares)


class CachesByIdentity(PlainULDA):
    """transform returns a cached result for an array changed in place."""

    def transform(self, X):
        seen, G, Z = getattr(self, "_cache", (None, None, None))
        if seen is not X or G is not self.scalings_:
            Z = super().transform(X)
            self._cache = X, self.scalings_, Z
        return Z.copy()


class PicklesSingle(PlainLDA):
    """A pickle holds the whitening matrix in float32."""

    def __getstate__(self):
        return {k: v.astype(np.float32) if k == "_B" else v for k, v in vars(self).items()}


class FitTransformUnweighted(SklearnULDA):
    """fit_transform drops sample_weight."""

    def fit_transform(self, X, y, sample_weight=None):
        return self.fit(X, y).transform(X)


class FlooredLogProba(SklearnLDA):
    """predict_log_proba adds 1e-15 before the logarithm."""

    def predict_log_proba(self, X):
        return np.log(self.predict_proba(X) + 1e-15)


class KeepsCallersBuffer(Incremental):
    """Keeps the caller's chunk, which a reused buffer overwrites."""

    def _array(self, X):
        super()._array(X)
        return np.asarray(X, dtype=float)


class StaleAfterRead(Incremental):
    """Once read, scalings_ ignores chunks that bring no new class."""

    def partial_fit(self, X, y):
        G = self._G if self._chunks else None
        super().partial_fit(X, y)
        if G is not None and G.shape[1] == len(self.classes_):
            self._G = G
        return self


# Options


class UnweightedPriors(WeightedQDA):
    """The default priors count samples, not weights."""

    def _solve(self, X, codes, w):
        self.priors_ = np.bincount(codes) / len(codes)
        super()._solve(X, codes, w)


class PredictIgnoresPriors(SklearnQDA):
    """predict leaves out priors that were given."""

    def predict(self, X):
        if self.priors is None:
            return super().predict(X)
        return self.classes_[self._likelihood(self._array(X)).argmax(axis=1)]


class ClipsPriors(SklearnLDA):
    """Raises given priors to at least 1e-3."""

    def _priors(self, shares):
        p = super()._priors(shares)
        if self.priors is not None:
            p = np.maximum(p, 1e-3)
        return p / p.sum()


class RidgeOnly(SklearnQDA):
    """reg_param adds r I without scaling S by 1 - r."""

    def _root(self, H, w):
        return super()._root(H / (1 - self.reg_param or 1) ** 0.5, w)


class PriorsDisableShrinkage(ShrunkLDA):
    """Ignores shrinkage when priors are given too."""

    def _shrink(self, H):
        return shrink(H, self.shrinkage if self.priors is None else 0.0)


class FullShrinkageIsAuto(ShrunkLDA):
    """Takes shrinkage=1 for True, and so for "auto"."""

    def _shrink(self, H):
        return shrink(H, "auto" if self.shrinkage == 1 else self.shrinkage)


# Units, outliers and special columns


class DropsSmallFeatures(PlainULDA):
    """Takes a variance below 1e-7 for a constant feature."""

    def _whiten(self, H, X):
        return super()._whiten(H * (np.hypot.reduce(H, axis=0) > 1e-7**0.5), X)


class VarianceSmoothing(PlainQDA):
    """Adds 1e-12 of the largest variance to all."""

    def _root(self, H, w):
        return np.vstack([super()._root(H, w), 1e-6 * rms(H).max() * np.eye(H.shape[1])])


class Winsorises(PlainLDA):
    """Clips residuals at eight standard deviations."""

    def _root(self, H, codes, w):
        return super()._root(np.clip(H, -8 * rms(H), 8 * rms(H)), codes, w)


class DropsRareIndicators(PlainULDA):
    """Drops features that have one value in over 99% of the samples."""

    def _whiten(self, H, X):
        return super()._whiten(H * (np.mean(np.median(X, axis=0) == X, axis=0) <= 0.99), X)


class DropsMarkers(PlainOLDA):
    """Takes a feature without within-class scatter for a constant."""

    def _solve(self, X, codes, w):
        return super()._solve(X * within(X, codes, w)[1].any(axis=0), codes, w)


class SentinelAsMissing(PlainULDA):
    """Replaces the value -999 with zero."""

    def _array(self, X):
        X = super()._array(X)
        return np.where(X == -999, 0, X)


# Small errors


class RoundedProbabilities(PlainQDA):
    """Rounds probabilities to seven decimals."""

    def predict_proba(self, X):
        return super().predict_proba(X).round(7)


class SmoothedPriors(PlainLDA):
    """Adds 1e-7 to each prior before the logarithm."""

    def _log_priors(self):
        return np.log(self.priors_ + 1e-7)


class SingleLogDeterminant(PlainQDA):
    """Holds the log determinants in float32."""

    def _log_det(self, B):
        return np.float32(super()._log_det(B))


class GuardedNorm(PlainOLDA):
    """Divides each column by its norm plus 1e-8."""

    def _finish(self, G, X):
        return super()._finish(G, X) / (1 + 1e-8)


class GuardedClassSizes(PlainULDA):
    """Adds 1e-4 to each class size in S_b."""

    def _between(self, U, codes, w):
        sizes = np.bincount(codes)[:, None]
        return super()._between(U, codes, w) * np.sqrt(sizes / (sizes + 1e-4))


# Single precision


class SingleGram(SingleULDA):
    """Whitens through the float32 scatter matrix."""

    def _whiten(self, H, X):
        u = unit(H)
        values, V = linalg.eigh((H / u).T @ (H / u))
        keep = values > 1e-6 * values[-1]
        B = V[:, keep] / np.sqrt(values[keep]) / u[:, None]
        return H @ B, B, 1e-3


class HalfStorage(SingleULDA):
    """Keeps only the digits of float16 in G."""

    def _finish(self, G, X):
        digits, exponents = np.frexp(G)
        return np.ldexp(digits.astype(np.float16).astype(np.float32), exponents)


class SingleNaiveSoftmax(SingleLDA):
    """Exponentiates without a shift, so far points get no probability."""

    def predict_proba(self, X):
        p = np.exp(self._scores(X))
        return p / np.maximum(p.sum(axis=1, keepdims=True), np.finfo(np.float32).tiny)


class SingleRidge(SingleLDA):
    """Adds 1e-6 I to the covariance, to be safe in float32."""

    def _root(self, H, codes, w):
        return np.vstack([super()._root(H, codes, w), 1e-3 * np.eye(H.shape[1], dtype=H.dtype)])


class SingleCoarseRank(SingleULDA):
    """Cuts the rank at the square root of float32's eps, in given units."""

    def _whiten(self, H, X):
        U, s, Vt = svd(H)
        r = np.sum(s > 3.5e-4 * s[0])
        return U[:, :r], Vt[:r].T / s[:r], 1e-3


WRONG = [
    (RefusesSingletons, "ulda", "float64"),
    (RefusesSmallClasses, "gaussian", "float64"),
    (RefusesSmallDeterminant, "quadratic", "float64"),
    (RefusesFewFeatures, "olda", "float64"),
    (RefusesRoundedPriors, "gaussian", "float64"),
    (RidgeWhenSingular, "fisher", "float64"),
    (RankOffByOne, "fisher", "float64"),
    (RangeScaledInverse, "fisher", "float64"),
    (CoarseLimit, "gaussian", "float64"),
    (DiagonalFallback, "quadratic", "float64"),
    (DropsLastBlock, "gaussian", "float64"),
    (Subsamples, "ulda", "float64"),
    (CapsRank, "ulda", "float64"),
    (ScreensFeatures, "olda", "float64"),
    (ByteCodes, "gaussian", "float64"),
    (BinaryHalfOdds, "gaussian", "float64"),
    (BatchCentring, "ulda", "float64"),
    (TruncatesLabels, "gaussian", "float64"),
    (DropsMinusOne, "ulda", "float64"),
    (LabelsThroughFloat, "quadratic", "float64"),
    (IntegerScores, "ulda", "float64"),
    (SignedBytes, "gaussian", "float64"),
    (FortranPrediction, "quadratic", "float64"),
    (StalePriors, "gaussian", "float64"),
    (CachesByIdentity, "ulda", "float64"),
    (PicklesSingle, "gaussian", "float64"),
    (FitTransformUnweighted, "ulda", "float64"),
    (FlooredLogProba, "gaussian", "float64"),
    (KeepsCallersBuffer, "incremental", "float64"),
    (StaleAfterRead, "incremental", "float64"),
    (UnweightedPriors, "quadratic", "float64"),
    (PredictIgnoresPriors, "quadratic", "float64"),
    (ClipsPriors, "gaussian", "float64"),
    (RidgeOnly, "quadratic", "float64"),
    (PriorsDisableShrinkage, "gaussian", "float64"),
    (FullShrinkageIsAuto, "gaussian", "float64"),
    (DropsSmallFeatures, "ulda", "float64"),
    (VarianceSmoothing, "quadratic", "float64"),
    (Winsorises, "gaussian", "float64"),
    (DropsRareIndicators, "ulda", "float64"),
    (DropsMarkers, "olda", "float64"),
    (SentinelAsMissing, "ulda", "float64"),
    (RoundedProbabilities, "quadratic", "float64"),
    (SmoothedPriors, "gaussian", "float64"),
    (SingleLogDeterminant, "quadratic", "float64"),
    (GuardedNorm, "olda", "float64"),
    (GuardedClassSizes, "ulda", "float64"),
    (SingleGram, "ulda", "float32"),
    (HalfStorage, "ulda", "float32"),
    (SingleNaiveSoftmax, "gaussian", "float32"),
    (SingleRidge, "gaussian", "float32"),
    (SingleCoarseRank, "ulda", "float32"),
]
