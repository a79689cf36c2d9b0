"""Four earlier methods that learn from a stream (Wang 2012, chapter 2)."""

from spec import usage
from spec.chapters import estimator
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Erratum,
    ErratumKind,
    Paper,
    Source,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import DATA, LEADING, exact, to_all_digits


def _algorithms(*numbers: int) -> tuple[Source, ...]:
    return cite(Paper.WANG, *(f"Algorithm 2.{number}" for number in numbers))


_EIGENVECTORS = (
    "the largest of a column's share outside the subspace, the correlation of two columns, the "
    "eigenvector residual, and the error of a canonical correlation"
)
_AFFINE = "The centred samples have rank n - 1, as linearly independent samples do."
_THRESHOLD = (
    "set_params takes a threshold: a share of the largest eigenvalue of S_t. The model shows what "
    "it keeps of n S_t as components_ and singular_values_."
)

ANY_CHUNKS = Claim(
    "streaming.any-chunks",
    Subject.IMPLEMENTATION,
    "partial_fit takes single samples and chunks, from the first sample on, with new classes at "
    "any time. It leaves the caller's arrays as they were, and classes_ lists each label once.",
    Tolerance("1 for a refusal, and infinity for any other fault", LEADING),
)
UP_TO_DATE = Claim(
    "streaming.up-to-date",
    Subject.IMPLEMENTATION,
    "After a stream, transform applies the current G, and predict returns the class whose mean "
    "over the whole stream is nearest in the reduced space.",
    Tolerance("those of estimator.projects and estimator.nearest-mean", DATA),
)

_IDR_CONDITION = (
    "(||X|| + kappa_C ||H||) / (s c_1). kappa_C is ||X|| over the smallest singular value of the "
    "class means that Q is built from, s^2 is the smallest eigenvalue of W + mu I, and c_1 belongs "
    "to the reduced problem"
)
_MU = "The model has the attribute mu."
IDR_STAGES = Claim(
    "idr-qr.stages",
    Subject.THEOREM,
    "An orthonormal basis Q of the class means keeps all of trace(S_b). With W = n Q^T S_w Q and "
    "B = n Q^T S_b Q, Q times the eigenvectors of (W + mu I)^-1 B solves regularised LDA in their "
    "span.",
    to_all_digits(f"{_EIGENVECTORS}, and the share of trace(S_b) that is lost"),
    _algorithms(1),
)
IDR_UPDATES = Claim(
    "idr-qr.updates",
    Subject.THEOREM,
    "The updates keep Q and B exactly. W is approximate: its trace never exceeds that of n S_w, "
    "and it stays exact through a sample that leaves Q as it is.",
    to_all_digits("the errors of Q Q^T, B and that W, and the trace's excess, all relative"),
    _algorithms(2, 3, 4),
)
IDR_BATCH = Claim(
    "idr-qr.batch",
    Subject.IMPLEMENTATION,
    "After fit, the columns of G are Q times the eigenvectors of (W + mu I)^-1 B, strongest "
    "first, at any scale. Those with eigenvalue zero may be left out.",
    Tolerance(_EIGENVECTORS, _IDR_CONDITION),
    _algorithms(1),
    (_MU,),
)
IDR_STREAM = Claim(
    "idr-qr.stream",
    Subject.IMPLEMENTATION,
    "After a stream the same holds with the exact Q and B, and the approximate W: that of the "
    "first chunk, plus each later sample's scatter in the Q of its time. Q is the Gram-Schmidt "
    "basis of the class means in their order of arrival, with a zero column for a dependent one.",
    Tolerance(_EIGENVECTORS, f"{_IDR_CONDITION}; kappa_C is the largest during the stream"),
    _algorithms(2, 3, 4),
    (_MU,),
)

SSS_MERGES = Claim(
    "spanning-set.merges",
    Subject.THEOREM,
    "If no eigenvalue is dropped, the updates keep S_t, S_b and the class means exactly, and G is "
    "ULDA's, for samples of any rank.",
    to_all_digits(f"the relative errors of those three, and {_EIGENVECTORS}"),
    _algorithms(5, 6, 7, 8),
)
SSS_DEFICIT = Claim(
    "spanning-set.deficit",
    Subject.THEOREM,
    "Drop the eigenvalues of the total scatter up to a share theta of the largest. After u chunks, "
    "S_t minus what is kept is positive semidefinite, with norm at most (2u - 1) theta ||S_t||.",
    to_all_digits("how far an eigenvalue of the difference is out of that range, over ||S_t||"),
    _algorithms(5, 6, 7, 8),
)
SSS_UNTRUNCATED = Claim(
    "spanning-set.untruncated",
    Subject.IMPLEMENTATION,
    "With the threshold 0, fit and every stream give ULDA's least-norm directions, strongest "
    "first. Their scale is a convention.",
    Tolerance(
        "those of diagonalization.leading-directions, ulda.uncorrelated and "
        "diagonalization.least-norm",
        "the condition of each",
    ),
    _algorithms(5, 6, 7, 8),
    (_THRESHOLD,),
)
SSS_KEPT = Claim(
    "spanning-set.kept-scatter",
    Subject.IMPLEMENTATION,
    "With a threshold theta, the kept axes are orthonormal, their eigenvalues are above theta "
    "times the largest, and the deficit is within the bounds of spanning-set.deficit. After fit "
    "they are the leading principal components.",
    Tolerance("the largest violation, relative to ||S_t||", "||X|| / ||H||"),
    _algorithms(5, 6, 7, 8),
    (_THRESHOLD,),
)
SSS_DIRECTIONS = Claim(
    "spanning-set.directions",
    Subject.IMPLEMENTATION,
    "With a threshold, the columns of G are the eigenvectors of the kept total scatter's "
    "pseudo-inverse times the exact S_b, strongest first.",
    Tolerance(_EIGENVECTORS, "||X|| over the smallest kept singular value, over c_1"),
    _algorithms(5, 6, 7, 8),
    (_THRESHOLD,),
)

_REGRESSION_ERROR = Tolerance(
    "the larger of the relative error of H G and the share of G outside the range of S_t", LEADING
)
LS_UPDATES = Claim(
    "least-squares.updates",
    Subject.THEOREM,
    "Rank-one updates keep H^+ and G = H^+ E N^-1/2 exactly.",
    exact("equality of rationals, with the factor N^-1/2 left out"),
    _algorithms(9, 10, 11, 12),
    (_AFFINE,),
)
LS_ROTATION = Claim(
    "least-squares.ulda-rotation",
    Subject.THEOREM,
    "sqrt(n) H^+ E N^-1/2 = Phi_q diag(c) Z, where c holds the canonical correlations and Z has "
    "orthonormal rows. So least-squares LDA always has ULDA's subspace. It is ULDA up to a "
    "rotation exactly when rank(S_t) = rank(S_b) + rank(S_w), as with independent samples.",
    to_all_digits("the larger of that equation's relative error and ||Z Z^T - I||"),
    cite(Paper.WANG, "section 2.3"),
)
LS_BATCH = Claim(
    "least-squares.batch",
    Subject.IMPLEMENTATION,
    "After fit, G = H^+ E N^-1/2, with a column for each of classes_.",
    _REGRESSION_ERROR,
    _algorithms(9),
)
LS_STREAM = Claim(
    "least-squares.stream",
    Subject.IMPLEMENTATION,
    "Every stream ends at the batch result, also if samples depend on earlier ones.",
    _REGRESSION_ERROR,
    _algorithms(10, 11, 12),
)

_COMPLETE_ERROR = Tolerance(
    f"1 for another number of columns, and otherwise, in each part, {_EIGENVECTORS}",
    "(kappa + kappa_w (1 + b / s)) / c_1. kappa_w is ||X|| over the smallest nonzero singular "
    "value of H_w, b is the norm of H_b in the null space of S_w, and s is the smallest singular "
    "value of H in the range of S_w; times ||H_b|| / b for the null part",
)
COMPLETE_BY_QR = Claim(
    "complete.by-qr",
    Subject.THEOREM,
    "Two QR factorisations split the range of S_t into the range of S_w and the rest. An SVD in "
    "the one and an eigenproblem in the other give the directions of complete.batch.",
    to_all_digits(_EIGENVECTORS),
    _algorithms(13),
)
COMPLETE_UPDATES = Claim(
    "complete.updates",
    Subject.THEOREM,
    "Updating the two factorisations sample by sample gives those directions too.",
    to_all_digits(_EIGENVECTORS),
    _algorithms(14, 15, 16),
    (_AFFINE,),
)
COMPLETE_BATCH = Claim(
    "complete.batch",
    Subject.IMPLEMENTATION,
    "After fit, G has rank(S_t) columns in the range of S_t. The first rank(S_t) - rank(S_w) are "
    "the principal axes of S_b in the null space of S_w. The others are the eigenvectors of S_b "
    "against S_w in the range of S_w. Each part comes strongest first, at any scale.",
    _COMPLETE_ERROR,
    _algorithms(13),
)
COMPLETE_STREAM = Claim(
    "complete.stream",
    Subject.IMPLEMENTATION,
    "Every stream ends at the batch result, also if samples depend on earlier ones.",
    _COMPLETE_ERROR,
    _algorithms(14, 15, 16),
)

SQUARED_RESIDUALS = Erratum(
    "wang.squared-residuals",
    _algorithms(6, 7),
    "alpha in step 3 and beta in step 6 are the squared norms of r's parts outside U_1 and V_1.",
    "They are the norms themselves: the coordinates of r along u and v. The difference is one "
    "exponent, which our text has in three places.",
    "Add (0, 2), in a new class, to (-1, 0), (-1, 0) | (2, 0). The second eigenvalue of n S_t and "
    "of n S_b becomes 3. With the squares it is 12.",
    ErratumKind.CONVERSION,
)
CLASS_COORDINATES = Erratum(
    "wang.class-coordinates",
    _algorithms(6),
    "Step 6 computes r_3 and delta from V_1 c_l + r.",
    "The vector is V_1 d_l + r, which is c_l - x: one letter differs, and step 9 has it right. "
    "The product V_1 c_l is not defined.",
    "V_1 has fewer than k columns, and c_l has m entries. With d_l, step 7 is an identity: S_b "
    "gains n/(n+1) r r^T and loses n_l/(n_l+1) (c_l - x)(c_l - x)^T.",
    ErratumKind.CONVERSION,
)
STALE_EIGENVALUES = Erratum(
    "wang.stale-eigenvalues",
    _algorithms(6, 8),
    "Step 11 puts the old Gamma_1 between the updated eigenvectors of S_b.",
    "It takes the updated Gamma_1, which differs in the thesis's symbols by one tilde.",
    "Add (0, 2), in a new class, to (-1, 0), (-1, 0) | (2, 0). The old Gamma_1 is 1 x 1, and "
    "there are now two eigenvectors.",
    ErratumKind.CONVERSION,
)
SPANNING_SET_SIZE = Erratum(
    "wang.spanning-set-size",
    _algorithms(8),
    "U_2 and V_2, in steps 3 and 6, have as many columns as the chunk has principal axes.",
    "They need one more, for the difference of the two means. The matrices that these steps "
    "factor have it; only the stated sizes lack it.",
    "Add the chunk (0, 0, 1), (0, 0, 1) | (0, 3, 1) to (-1, 0, 0), (-1, 0, 0) | (2, 0, 0). Each "
    "has one axis, and the merged S_t and S_b have three.",
    ErratumKind.SLIP,
)
ORTHOGONAL_EIGENVECTORS = Erratum(
    "wang.orthogonal-eigenvectors",
    cite(Paper.WANG, "section 2.4"),
    "The matrix X of the generalised eigenvectors of S_B1 and S_W1 is orthogonal.",
    "Its columns are orthogonal under S_W1, and in general not in the plain sense. Algorithm 2.13 "
    "does not ask for that.",
    "Take (1, 0, 0, 1), (-1, 0, 0, 1) | (1, 3, 1, 1), (1, -1, 1, 1). The range of S_w is the plane "
    "of the first two axes, and the eigenvectors there are (4, 1) and (1, -1).",
    ErratumKind.EDGE_CASE,
)

_STREAMING = (
    *estimator.BASICS,
    estimator.ACCEPTS,
    estimator.NEAREST_MEAN,
    ANY_CHUNKS,
    UP_TO_DATE,
    *usage.OF_A_STREAM,
)
CONTRACTS = (
    Contract(
        "idr-qr",
        "IDR/QR: regularised LDA in the span of the class means, approximate on a stream.",
        (*_STREAMING, IDR_BATCH, IDR_STREAM),
        central=(IDR_BATCH,),
    ),
    Contract(
        "spanning-set",
        "ILDA/SSS: ULDA on a stream's leading principal components, with a bound on what is lost.",
        (*_STREAMING, SSS_UNTRUNCATED, SSS_KEPT, SSS_DIRECTIONS),
        central=(SSS_UNTRUNCATED,),
    ),
    Contract(
        "least-squares",
        "Least-squares LDA and LS-ILDA: the least-norm regression of the class indicators.",
        (*_STREAMING, LS_BATCH, LS_STREAM),
        central=(LS_BATCH,),
    ),
    Contract(
        "complete",
        "CLDA and ICLDA: directions from the null space of S_w, and then from its range.",
        (*_STREAMING, COMPLETE_BATCH, COMPLETE_STREAM),
        central=(COMPLETE_BATCH,),
    ),
)

CHAPTER = Chapter(
    "Streaming methods",
    _algorithms(*range(1, 17)),
    (
        *(ANY_CHUNKS, UP_TO_DATE),
        *(IDR_STAGES, IDR_UPDATES, IDR_BATCH, IDR_STREAM),
        *(SSS_MERGES, SSS_DEFICIT, SSS_UNTRUNCATED, SSS_KEPT, SSS_DIRECTIONS),
        *(LS_UPDATES, LS_ROTATION, LS_BATCH, LS_STREAM),
        *(COMPLETE_BY_QR, COMPLETE_UPDATES, COMPLETE_BATCH, COMPLETE_STREAM),
    ),
    (
        SQUARED_RESIDUALS,
        CLASS_COORDINATES,
        STALE_EIGENVALUES,
        SPANNING_SET_SIZE,
        ORTHOGONAL_EIGENVECTORS,
    ),
    CONTRACTS,
)
