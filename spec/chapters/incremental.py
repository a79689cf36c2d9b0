"""LDA/QR, which solves X G = E for the class indicators E, and its exact updates."""

from spec import usage
from spec.chapters import calls, estimator
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Erratum,
    ErratumKind,
    Paper,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import exact, to_all_digits

LEAST_SQUARES = "kappa_X (1 + ||X^+|| ||X G - E|| / ||G||), with kappa_X = ||X|| ||X^+||"
"""Linear in the condition number where the samples are independent: X G = E then."""

_INDEPENDENT = ("The samples are linearly independent.",)
_EQUALS_BATCH = Tolerance("||scalings_ - X^+ E||_F / ||X^+ E||_F", LEAST_SQUARES)

INDICATORS = Claim(
    "incremental.indicators",
    Subject.THEOREM,
    "Every solution of X G = E, for the class indicators E, has rank k, leaves no within-class "
    "scatter, and attains the criterion's maximum k - 1.",
    exact("equality of rationals and of ranks"),
    cite(Paper.WANG, "Lemma 3.7", "Theorem 3.8"),
    _INDEPENDENT,
)
BY_QR = Claim(
    "incremental.by-qr",
    Subject.THEOREM,
    "With X^T = Q R, G = Q R^-T E is X^+ E, the solution of least norm.",
    to_all_digits("the relative distance to the exact X^+ E"),
    cite(Paper.WANG, "Theorem 3.8", "Algorithm 3.1"),
    _INDEPENDENT,
)
EIGENSPACE = Claim(
    "incremental.eigenspace",
    Subject.THEOREM,
    "The span of X^+ E holds the eigenvectors of S_t^+ S_b for all nonzero eigenvalues.",
    exact("equality of ranks"),
    cite(Paper.WANG, "Theorem 3.9"),
    _INDEPENDENT,
)
TO_ULDA = Claim(
    "incremental.to-ulda",
    Subject.THEOREM,
    "For every solution of X G = E, G Psi solves ULDA. Psi is the last k - 1 columns of the "
    "reflection across the classes, with row i divided by sqrt(n_i / n).",
    to_all_digits("the larger of ||G^T S_t G - I|| and the angle to the optimal scores"),
    cite(Paper.WANG, "Theorem 3.10"),
    _INDEPENDENT,
)
KNOWN_CLASS = Claim(
    "incremental.known-class",
    Subject.THEOREM,
    "A sample x with the indicator row z changes G by r (z - G^T x)^T / r^T r, where r is x's part "
    "outside the span of the earlier samples. The result is the batch solution, and optimal for "
    "the new scatter matrices.",
    exact("equality of rational matrices"),
    cite(Paper.WANG, "Lemma 3.11", "Theorem 3.12", "Algorithm 3.3"),
    _INDEPENDENT,
)
NEW_CLASS = Claim(
    "incremental.new-class",
    Subject.THEOREM,
    "A sample x of a new class turns G into [G - u x^T G, u], with u = r / r^T r. The result is "
    "the batch solution, and optimal for the new scatter matrices.",
    exact("equality of rational matrices"),
    cite(Paper.WANG, "Lemma 3.13", "Theorem 3.14", "Algorithm 3.4"),
    _INDEPENDENT,
)
CHUNK = Claim(
    "incremental.chunk",
    Subject.THEOREM,
    "A chunk B with the indicator rows Z changes [G, 0] by R^+ (Z - B [G, 0]), where R is B's part "
    "outside the span of the earlier samples. The result is the batch solution.",
    exact("equality of rational matrices"),
    cite(Paper.WANG, "Algorithm 3.5"),
    _INDEPENDENT,
)
ANY_SAMPLES = Claim(
    "incremental.any-samples",
    Subject.THEOREM,
    "X^+ E attains the criterion's maximum for all data. Proof: let P project on the columns of "
    "X, and w = 1 - P 1. Projecting E on those columns and the vector of ones gives P E plus "
    "multiples of w, and centring that gives the optimal scores. But E 1 = 1, so w is -P E 1 up "
    "to a constant. Hence the centred P E = X X^+ E spans the optimal scores.",
    exact("equality of rationals"),
)
ANY_STREAM = Claim(
    "incremental.any-stream",
    Subject.THEOREM,
    "A sample x in the span of the earlier ones changes G by u (z - G^T x)^T / (1 + x^T u), with "
    "u = (X^T X)^+ x. With this fourth update, every order and chunking of any data ends at X^+ E.",
    exact("equality of rational matrices"),
)
LOSES_A_RANK = Claim(
    "incremental.loses-a-rank",
    Subject.THEOREM,
    "Let u = (X^T X)^+ x for one of the samples. X loses a rank without x exactly if x^T u = 1. "
    "Then x is fitted exactly, and forgetting it changes G by -u u^T G / u^T u.",
    exact("equality of ranks and of rational matrices"),
    edition=2,
)
ANY_DEPARTURES = Claim(
    "incremental.any-departures",
    Subject.THEOREM,
    "Forgetting any other sample, with the indicator row z, changes G by -u (z - G^T x)^T / (1 - "
    "x^T u). Samples that leave by these two rules, in any order, leave X^+ E of the others, in "
    "which a class without samples has a column of zeros.",
    exact("equality of rational matrices"),
    edition=2,
)
BATCH = Claim(
    "incremental.batch",
    Subject.IMPLEMENTATION,
    "After fit, scalings_ is X^+ E, with a column for each of classes_.",
    _EQUALS_BATCH,
    cite(Paper.WANG, "Algorithm 3.1"),
)
ONE_BY_ONE = Claim(
    "incremental.one-by-one",
    Subject.IMPLEMENTATION,
    "After partial_fit on each sample in turn, from an empty model, scalings_ is X^+ E.",
    _EQUALS_BATCH,
    cite(Paper.WANG, "Algorithm 3.3", "Algorithm 3.4"),
)
IN_CHUNKS = Claim(
    "incremental.in-chunks",
    Subject.IMPLEMENTATION,
    "After fit on some samples of two classes, and partial_fit on the rest in shuffled chunks of "
    "any size, scalings_ is X^+ E. No class is declared ahead.",
    _EQUALS_BATCH,
    cite(Paper.WANG, "Algorithm 3.5"),
)
REJECTS = Claim(
    "incremental.rejects",
    Subject.IMPLEMENTATION,
    "A chunk with a NaN in its last sample is refused, and leaves no trace: the stream goes on to "
    "X^+ E.",
    _EQUALS_BATCH,
)
WINDOW = Claim(
    "incremental.window",
    Subject.IMPLEMENTATION,
    "After partial_fit and forget in turn, a sample at a time, scalings_ is X^+ E of the samples "
    "that stay. Each step here adds a sample, and forgets a copy that had a wrong label.",
    _EQUALS_BATCH,
    preconditions=calls.FORGET.preconditions,
    edition=2,
)

LEAST_NORM = Erratum(
    "wang.least-norm",
    cite(Paper.WANG, "Theorem 3.8"),
    "Q R^-T E has the least norm among the solutions of LDA.",
    "It has the least norm among the solutions of X G = E, which is what the proof says and "
    "shows. LDA has no shortest solution.",
    "For (1, 0, 0), (0, 1, 0) | (0, 0, 1), G = E. Half of it is as optimal, and shorter.",
    ErratumKind.EDGE_CASE,
)
UNSTABLE_UPDATE = Erratum(
    "wang.unstable-update",
    cite(Paper.WANG, "Algorithm 3.3", "Algorithm 3.4"),
    "A sample is orthogonalised once, and alpha is the root of x^T x - r^T r.",
    "The algorithms are exact, and the derivation also gives alpha as the length of what is left. "
    "What remains is advice for floating point: take that length, and orthogonalise twice.",
    "The two forms of alpha are equal. After (1, 0), the sample (1, 2^-27) has alpha = 2^-27; in "
    "float64 the root gives zero, and the length is right.",
    ErratumKind.WITHDRAWN,
)

INCREMENTAL = Contract(
    "incremental",
    "The least-norm least-squares solution of X G = E, after fit and after any stream. The "
    "estimator needs partial_fit, scalings_ and classes_.",
    (
        *estimator.BASICS,
        BATCH,
        ONE_BY_ONE,
        IN_CHUNKS,
        REJECTS,
        *usage.OF_A_STREAM,
        calls.FORGET,
        WINDOW,
    ),
    central=(BATCH, IN_CHUNKS),
)

CHAPTER = Chapter(
    "Incremental LDA",
    cite(Paper.WANG, "Lemma 3.7", "Lemma 3.11", "Lemma 3.13", "Theorem 3.8", "Theorem 3.9")
    + cite(Paper.WANG, "Theorem 3.10", "Theorem 3.12", "Theorem 3.14")
    + cite(Paper.WANG, "Algorithm 3.1", "Algorithm 3.3", "Algorithm 3.4", "Algorithm 3.5"),
    (
        INDICATORS,
        BY_QR,
        EIGENSPACE,
        TO_ULDA,
        KNOWN_CLASS,
        NEW_CLASS,
        CHUNK,
        ANY_SAMPLES,
        ANY_STREAM,
        LOSES_A_RANK,
        ANY_DEPARTURES,
        BATCH,
        ONE_BY_ONE,
        IN_CHUNKS,
        REJECTS,
        WINDOW,
    ),
    (LEAST_NORM, UNSTABLE_UPDATE),
    (INCREMENTAL,),
)
