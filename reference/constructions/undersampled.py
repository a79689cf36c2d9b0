"""LDA/GSVD and null-space LDA."""

from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Matrix
from reference.constructions import discriminants as rules
from reference.constructions.directions import Directions, directions
from reference.constructions.gsvd import gsvd
from reference.problems import arguments
from reference.problems.deviations import Deviations
from reference.problems.problem import Problem


def gsvd_lda(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Directions:
    """Return the G of ``fast.GSVDLDA`` by a full GSVD, for small data.

    ``between`` and ``within`` are the squared cosines and sines. ``ulda`` returns the same G at
    real sizes.

    >>> result = gsvd_lda([[-7], [1], [-1], [7]], [0, 0, 1, 1])
    >>> float(result.between[0]), float(result.within[0])
    (0.36, 0.64)
    """
    problem = arguments.separable(X, y)
    G = rules.confirmed_columns(lambda: by_gsvd(problem), problem, digits)
    return directions(problem, G, digits)


def null_space_lda(X: ArrayLike, y: ArrayLike, digits: int = 50) -> Directions:
    """Return the orthonormal eigenvectors of ``N S_b N``, with N the projector on null(S_w).

    Data on which ``N S_b N`` is zero is refused; ``fast.NullSpaceLDA`` returns OLDA's G there.

    >>> null_space_lda([[0, 0], [2, 0], [1, 5], [3, 5]], [0, 0, 1, 1]).scalings.astype(float)
    array([[0.],
           [1.]])
    """
    problem = arguments.separable(X, y)
    if problem.ranks.within == problem.ranks.total:
        raise ValueError("Every direction that separates classes has within-class scatter.")
    within = Deviations(problem)
    G = rules.confirmed_columns(lambda: in_null_space(within), problem, digits)
    return directions(problem, G, digits)


def by_gsvd(problem: Problem) -> Matrix:
    """The first q columns of Phi, in the GSVD of H_b and H_w."""
    # H_b with one row a sample is rational, so that the GSVD sees its exact rank.
    Phi = gsvd(problem.E * problem.centred_means, problem.deviations, mp.dps).Phi
    G = Phi[:, : problem.ranks.between] * mp.sqrt(problem.n)
    return rules.canonical(G, problem.pencil.solved().blocks)


def in_null_space(within: Deviations) -> Matrix:
    """``G = N A V``, where V solves the k x k eigenproblem."""
    with mp.extradps(within.problem.lost_digits):
        spectrum = within.null.solved()
        G = linalg.rounded(within.outside * exact.rational(spectrum.V))
        return rules.canonical(G, spectrum.blocks)
