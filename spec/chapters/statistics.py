"""The classical statistics of discriminant analysis, and their tests of significance."""

from spec.model import Chapter, Claim, Contract, Domain, Subject, Tolerance
from spec.tolerances import DATA, exact

_KAPPA_W = "kappa_w is the norm of X over the least nonzero singular value of the deviations"
_SPREAD = "No direction separates classes without within-class scatter."
_OF_A_TEST = (
    "the largest error of a statistic s, over 1 + s; of a number of degrees of freedom; or of the "
    "logarithm of a p-value, against the statistic that is reported"
)


def _claim(name: str, statement: str, tolerance: Tolerance, *given: str) -> Claim:
    return Claim(f"statistics.{name}", Subject.IMPLEMENTATION, statement, tolerance, (), given, 2)


CORRELATIONS = _claim(
    "correlations",
    "canonical_correlations_ lists c_j, the roots of the q nonzero eigenvalues of S_t^+ S_b, "
    "falling. eigenvalues_ lists c_j^2 / (1 - c_j^2).",
    Tolerance("the largest error of a c_j, as reported or as its eigenvalue implies", DATA),
)
WILKS = _claim(
    "wilks",
    "wilks_lambda_[j] is L_j, the product of 1 - c_i^2 over i >= j, counted from 0. With r = "
    "rank(S_t), a = r - j, b = k - 1 - j and t^2 = (a^2 b^2 - 4) / (a^2 + b^2 - 5), or 1 if "
    "a b <= 2, Rao's F is (L_j^(-1/t) - 1) e / d on d = a b and e = (n - 1 - (r + k) / 2) t - "
    "a b / 2 + 1 degrees of freedom. wilks_f_, wilks_df_ and wilks_p_ hold that test.",
    Tolerance(f"the relative error of L_j; {_OF_A_TEST}, with s = F d / e", f"kappa_w. {_KAPPA_W}"),
    _SPREAD,
)
PILLAI = _claim(
    "pillai",
    "pillai_trace_ is V = trace(S_t^+ S_b). With r = rank(S_t) and h = min(r, k - 1), its F is "
    "V / (h - V) e / d on d = r (k - 1) and e = h (n - k - r + h) degrees of freedom. pillai_f_, "
    "pillai_df_ and pillai_p_ hold that test.",
    Tolerance(f"{_OF_A_TEST}, with s = V and s = F d / e", f"kappa_w. {_KAPPA_W}"),
    _SPREAD,
)
BOX = _claim(
    "box",
    "box_m_ is M = sum((n_i - 1) log(det S / det S_i)), for the unbiased pooled and class "
    "covariances within the range of S_t. With r = rank(S_t), its chi-squared is M (1 - "
    "(sum(1 / (n_i - 1)) - 1 / (n - k)) (2 r^2 + 3 r - 1) / (6 (r + 1) (k - 1))) on "
    "r (r + 1) (k - 1) / 2 degrees of freedom. box_chi2_, box_df_ and box_p_ hold that test.",
    Tolerance(
        f"{_OF_A_TEST}, with s = M / (n r) and likewise for chi-squared",
        "the largest kappa_w of a single class",
    ),
    "Each class's covariance has the rank of S_t.",
)
COEFFICIENTS = _claim(
    "coefficients",
    "Column j of coefficients_ is an eigenvector g of S_w^-1 S_b for the j-th eigenvalue, and the "
    "columns are orthonormal under the unbiased pooled covariance S. With D^2 its diagonal, "
    "standardized_coefficients_ has D g and structure_coefficients_ has D^-1 S g. Any sign and any "
    "basis of a tie will do.",
    Tolerance(
        "the largest of the errors of orthonormality, of the two matrices relative to the largest "
        "entry of D g, and of G^T S_b G relative to 1 + its largest entry",
        f"kappa_w. {_KAPPA_W}",
    ),
    "The features that vary have a nonsingular S_w.",
)
FEATURES = _claim(
    "features",
    "feature_f_ has each feature's between-class over its within-class mean square, on k - 1 and "
    "n - k degrees of freedom. feature_df_ and feature_p_ complete those tests.",
    Tolerance(
        f"{_OF_A_TEST}, with s = F (k - 1) / (n - k)",
        "the largest ratio of a feature's length to that of its deviations",
    ),
    "Some feature varies within a class.",
)
UNDEFINED = _claim(
    "undefined",
    "Where the precondition of a test or of the coefficients fails, as on wide data, its numbers "
    "are NaN and notes_ is not empty. So are those of a feature that is constant in every class.",
    exact("a number in such a place fails, and so does an empty notes_"),
    "Some statistic is not defined.",
)

CLAIMS = (CORRELATIONS, WILKS, PILLAI, BOX, COEFFICIENTS, FEATURES, UNDEFINED)
CHAPTER = Chapter(
    "Statistics",
    (),
    CLAIMS,
    contracts=(
        Contract(
            "statistics",
            "The classical tables, as attributes after fit: canonical correlations, tests of "
            "significance and coefficients.",
            CLAIMS,
            central=(CORRELATIONS,),
            domain=Domain.WITHIN,
            edition=2,
        ),
    ),
)
