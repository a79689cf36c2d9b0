"""Regularised OLDA at real sizes."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat
from mpmath import mp
from numpy.typing import ArrayLike

from reference.arithmetic import exact, linalg
from reference.arithmetic.linalg import Frozen, Matrix, Real
from reference.arithmetic.precision import confirmed, working
from reference.arithmetic.spectrum import Pencil
from reference.constructions import discriminants as rules
from reference.constructions import ridge_rule, ulda
from reference.constructions.ridge_rule import Sensitivity
from reference.problems import arguments
from reference.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class RegularizedDiscriminants(Frozen):
    """A projection ``(X - mean) @ scalings``, with its lambda and what the lambda costs."""

    scalings: Matrix
    eigenvalues: Matrix
    """The nonzero eigenvalues of ``(S_t + lambda I)^-1 S_b``, falling."""
    regularization: Real
    distance: Real
    """From ``scalings`` to the nearest OLDA solution of least norm."""
    distance_bound: Real
    mean: Matrix
    classes: tuple[Any, ...]
    digits: int


def rolda(
    X: ArrayLike,
    y: ArrayLike,
    digits: int = 50,
    *,
    epsilon: Any = 1e-2,
    regularization: Any = None,
) -> RegularizedDiscriminants:
    """Return the orthonormal maximiser for ``S_t + lambda I`` (Wang 2012, Algorithm 5.4).

    lambda is ``regularization``, or else follows from ``epsilon`` by equation 5.52. The result is
    the unique G of ``fast.ROLDA``. ``rolda_solutions`` has Wang's own steps, for small data.

    >>> result = rolda([[0, 1], [1, 0], [2, 2], [4, 1]], [0, 0, 1, 1], epsilon=0.1)
    >>> [mp.nstr(x, 3) for x in (result.regularization, result.distance, result.distance_bound)]
    ['0.0312', '0.0254', '0.1']
    """
    problem = arguments.separable(X, y)
    allowed = arguments.positive("epsilon", epsilon)
    given = None if regularization is None else arguments.positive("regularization", regularization)
    return by_gram(problem, digits, allowed, given)


def by_gram(
    problem: Problem, digits: int, epsilon: fmpq, ridge: fmpq | None = None
) -> RegularizedDiscriminants:
    norms = sensitivity(problem, digits)
    with working(digits, problem.lost_digits):
        chosen = exact.number(norms.rule(linalg.real(epsilon))) if ridge is None else ridge
        system = RidgeSystem(problem, chosen)
        G = rules.confirmed_columns(system.canonical, problem, digits)
        return RegularizedDiscriminants(
            G,
            system.pencil.solved().eigenvalues,
            linalg.real(chosen),
            distance_to_span(G, ulda.canonical(problem)),
            norms.bound(linalg.real(chosen)),
            linalg.rounded(problem.mean)[0],
            problem.classes,
            digits,
        )


def sensitivity(problem: Problem, digits: int) -> Sensitivity:
    """Return rho, eta_1 and eta_2, confirmed to ``digits`` digits."""

    def agree(a: Sensitivity, b: Sensitivity) -> bool:
        pairs = (a.rho, b.rho), (a.eta_1, b.eta_1), (a.eta_2, b.eta_2)
        return all(abs(x - y) <= y * mp.mpf(10) ** -digits for x, y in pairs)

    def compute() -> Sensitivity:
        return ridge_rule.by_gram(problem, ulda.canonical(problem))

    return confirmed(compute, agree, digits, problem.lost_digits)


class RidgeSystem:
    """``W = (H^T H + n lambda I)^-1 H^T E`` in rationals, and the k x k eigenproblem of ``H W``."""

    def __init__(self, problem: Problem, ridge: fmpq) -> None:
        H, E = problem.H, problem.E
        self._problem, self._weight = problem, problem.n * ridge
        self._is_wide = problem.n <= problem.m
        gram = H * H.transpose() if self._is_wide else H.transpose() * H
        right = E if self._is_wide else H.transpose() * E
        self._solution = (gram + exact.identity(gram.nrows()) * self._weight).solve(right)
        left = gram * E if self._is_wide else right
        self.pencil = Pencil(left.transpose() * self._solution, problem.counts)

    def canonical(self) -> Matrix:
        """Return the orthonormal factor of the eigenvectors, by the rules of ``reference.olda``."""
        spectrum = self.pencil.solved()
        G = linalg.combined(self._solution, spectrum.V)
        G = linalg.rounded(self._problem.H.transpose() * G if self._is_wide else G)
        return rules.with_fixed_signs(linalg.qr(rules.canonical(G, spectrum.blocks))[0])

    def squared_sines(self, G: fmpq_mat) -> fmpq:
        """Sum them over the angles from the optimal span to G's, under ``S_t + lambda I``."""
        Z = self._problem.H * G
        sums = Z.transpose() * self._problem.E
        form = Z.transpose() * Z + G.transpose() * G * self._weight
        missed = self.pencil.M - sums.transpose() * exact.solve(form, sums)
        return self.pencil.share_of(missed)


def distance_to_span(G: Matrix, basis: Matrix) -> Real:
    """Return the least ``||G - Q||_F`` over orthonormal bases Q of a span with as many columns."""
    values, vectors = linalg.eigh(linalg.long_product(basis.T, basis))
    whitening = vectors / linalg.sqrt(values)
    U, _, V = linalg.svd(whitening.T @ linalg.long_product(basis.T, G))
    return linalg.norm(G - linalg.long_product(basis, whitening @ U @ V.T))
