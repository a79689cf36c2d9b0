"""Fisher's discriminant by Perona's two routes, in the range of S_w."""

from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import linalg
from reference.arithmetic.linalg import Matrix
from reference.constructions import discriminants as rules
from reference.constructions.directions import Directions, directions
from reference.constructions.scatter import factors
from reference.problems import arguments
from reference.problems.deviations import Deviations
from reference.problems.problem import Problem


def fisher(X: ArrayLike, y: ArrayLike, digits: int = 50, *, route: str = "eigen") -> Directions:
    """Return the G of ``fast.FisherLDA``: ``S_b G = S_w G diag(between)`` and ``G^T S_w G = I``.

    ``route="eigen"`` is Perona 2000, section 2.1, and works at real sizes. ``"whiten"`` is
    section 2.2, for small data. Data on which Fisher's ratio has no maximum is refused.

    >>> X = [[0, 0], [2, 0], [1, 1], [1, 2], [3, 2], [2, 5]]
    >>> float(fisher(X, [0, 0, 0, 1, 1, 1]).between[0])
    1.975
    """
    problem = arguments.separable(X, y)
    if problem.ranks.within < problem.ranks.total:
        raise ValueError(
            "Fisher's ratio has no maximum: some direction separates classes and has no "
            "within-class scatter. Use ulda or pseudo_inverse_lda."
        )
    return _solved(problem, digits, route)


def pseudo_inverse_lda(
    X: ArrayLike, y: ArrayLike, digits: int = 50, *, route: str = "eigen"
) -> Directions:
    """Return the G of ``fast.PseudoInverseLDA``: eigenvectors of ``S_w^+ S_b``.

    The routes are those of :func:`fisher`.

    >>> pseudo_inverse_lda([[0, 0], [2, 0], [1, 5], [3, 5]], [0, 0, 1, 1]).scalings.astype(float)
    array([[1.],
           [0.]])
    """
    return _solved(arguments.separable(X, y), digits, route)


def by_eigenvectors(within: Deviations) -> Matrix:
    """``G = sqrt(n) D^+ (D^+)^T A V``, where V solves the k x k eigenproblem."""
    with mp.extradps(within.lost_digits):
        spectrum = within.ratios.solved()
        V = spectrum.V * mp.sqrt(within.problem.n)
        G = within.inverse.times(linalg.combined(within.whitened, V))
        return rules.canonical(linalg.rounded(G), spectrum.blocks)


def by_whitening(within: Deviations) -> Matrix:
    """``G = S V``, with ``S = V_w L_w^-1`` and V the singular vectors of ``S^T S_b S``."""
    rank = within.inverse.rank
    with mp.extradps(within.lost_digits):
        H = factors(within.problem)
        _, L_w, V_w = linalg.svd(H.within)
        S = V_w[:, :rank] / L_w[:rank]
        whitened = H.between @ S
        V = linalg.svd(whitened.T @ whitened)[2]
        return rules.canonical(S @ V[:, : within.ratios.rank], within.ratios.solved().blocks)


def _solved(problem: Problem, digits: int, route: str) -> Directions:
    construct = arguments.route(route, {"eigen": by_eigenvectors, "whiten": by_whitening})
    within = Deviations(problem)
    if not within.ratios.rank:
        raise ValueError("The class means differ only in directions without within-class scatter.")
    G = rules.confirmed_columns(lambda: construct(within), problem, digits)
    return directions(problem, G, digits)
