"""A fold's regression in rational arithmetic: by fitting again, and from that of all samples."""

from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from reference.arithmetic import exact


@dataclass(frozen=True)
class Regression:
    """It predicts ``(x - mean) W + intercept``."""

    mean: fmpq_mat
    intercept: fmpq_mat
    W: fmpq_mat
    squares: fmpq_mat
    """The sums of squares and products of the residuals, plus ``r W^T W``."""

    def predict(self, X: fmpq_mat) -> fmpq_mat:
        ones = exact.ones(X.nrows(), 1)
        return (X - ones * self.mean) * self.W + ones * self.intercept


def regression(X: fmpq_mat, E: fmpq_mat, ridge: fmpq) -> Regression:
    """``W = (H^T H + r I)^+ H^T E``, for the centred samples H."""
    H = centred(X)
    W = exact.solve(scatter(X, ridge), H.transpose() * E)
    residuals = centred(E) - H * W
    squares = residuals.transpose() * residuals + ridge * W.transpose() * W
    return Regression(mean(X), mean(E), W, squares)


def residual_maker(X: fmpq_mat, ridge: fmpq) -> fmpq_mat:
    """``P = I - 1 1^T / n - H (H^T H + r I)^+ H^T``."""
    H = centred(X)
    return centred(exact.identity(X.nrows())) - H * exact.solve(scatter(X, ridge), H.transpose())


def misses(P: fmpq_mat, E: fmpq_mat, D: fmpq_mat) -> fmpq_mat:
    """``e = P_DD^-1 (P E)_D``, where D holds the rows of the identity that are left out."""
    return (D * P * D.transpose()).solve(D * P * E)


def within_solution(W: fmpq_mat, B: fmpq_mat, inverse_counts: fmpq_mat) -> fmpq_mat:
    """``W (I - N^-1 B^T W)^-1``."""
    return W * (exact.identity(W.ncols()) - inverse_counts * B.transpose() * W).inv()


def downdated(X: fmpq_mat, D: fmpq_mat, ridge: fmpq) -> fmpq_mat:
    """``A = Y^T Y + diag(r, ..., r, 0) - Y_D^T Y_D``, with ``Y = (X, 1)``."""
    Y = with_ones(X)
    whole = Y.transpose() * Y + exact.diagonal([ridge] * X.ncols() + [0])
    return whole - (D * Y).transpose() * (D * Y)


def with_ones(X: fmpq_mat) -> fmpq_mat:
    return exact.stacked(X.transpose(), exact.ones(1, X.nrows())).transpose()


def scatter(X: fmpq_mat, ridge: fmpq) -> fmpq_mat:
    """``H^T H + r I``."""
    H = centred(X)
    return H.transpose() * H + ridge * exact.identity(X.ncols())


def mean(X: fmpq_mat) -> fmpq_mat:
    return exact.ones(1, X.nrows()) * X / X.nrows()


def centred(X: fmpq_mat) -> fmpq_mat:
    return X - exact.ones(X.nrows(), 1) * mean(X)
