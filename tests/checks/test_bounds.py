"""A theorem's check holds a construction to the bound that the theorem states, and no looser one.

The theorems are true, so only a spoiled construction shows where a bound lies.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from random import Random

import numpy as np
import pytest
from flint import fmpq
from numpy.linalg import norm
from scipy.linalg import null_space

from reference import Verdict
from reference.arithmetic import exact, linalg
from reference.checks.sparse import ITERATIONS, _step_sizes
from reference.problems.problem import Problem
from reference.problems.study import Study
from tests.checks.plain import Plain
from tests.checks.planting import studied
from tests.mutants.harness import intercept
from tests.mutants.small import SMALL
from tests.mutants.wrong_constructions import in_field, in_place
from tests.mutants.wrong_in_one_respect import longer, turned

TALL, DEPENDENT, WIDE = SMALL.values()
BUILT = "reference.constructions"


def floats(A):
    return linalg.rounded(A).astype(float)


@pytest.mark.parametrize("seed", [0, 5, 6])
def test_the_perturbation_of_a_qr_factor(seed, monkeypatch):
    calls = intercept(
        monkeypatch, "reference.arithmetic.linalg.qr", lambda QR, _: (QR[0] * 1000, None), 0
    )
    found = studied("lemmas.qr-perturbation", seed=seed)
    ((moved, _), B), ((Q, _), A) = calls
    A, D = floats(A), floats(B - A)
    inverse = norm(np.linalg.pinv(A), 2)
    # The study draws this product as the fourth power of a percentage.
    product = inverse * norm(D, 2)
    assert 100 * product**0.25 == pytest.approx(round(100 * product**0.25))
    bound = (1 + 2**0.5) * inverse * norm(D) / (1 - product)
    assert found.error == pytest.approx(norm(floats(moved * 1000 - Q)) - bound, rel=1e-12)


@pytest.mark.parametrize("factor", [1.01, 30])
def test_the_orthogonality_of_an_iterate(factor, monkeypatch):
    p = Plain(Problem(*TALL))
    G = linalg.rounded(p.total.G * np.sqrt(p.n * factor))

    def spoiled(iterate, *_):
        return replace(iterate, scalings=G, orthogonality_bound=0.001)

    intercept(monkeypatch, f"{BUILT}.sparse.Bregman.step", spoiled)
    expected = (factor - 1 - 0.001) / max(1, factor - 1)
    assert studied("sparse.orthogonality-bound").error == pytest.approx(expected)


@pytest.mark.parametrize("stuck_field", ["V", "scalings"])
def test_the_rate_of_convergence(stuck_field, monkeypatch):
    optima = intercept(monkeypatch, f"{BUILT}.sparse.penalised")

    def stuck(iterates, bregman):
        return repeat(replace(next(iterates), **{stuck_field: bregman.start * 500}))

    runs = intercept(monkeypatch, f"{BUILT}.sparse.Bregman.__iter__", stuck)
    monkeypatch.setattr("reference.checks.sparse._step_sizes", lambda _: (fmpq(3, 4), fmpq(1, 2)))
    monkeypatch.setattr("reference.checks.sparse._departure", lambda *_: 0)
    found, (_, bregman) = studied("sparse.convergence"), runs[0]
    G, V = (floats([getattr(each, name) for each in optima[0][0]]).T for name in ("g", "prices"))
    radius = 2 * np.sqrt(0.75 / 0.5) * norm(floats(bregman.start) - V)
    distances = {
        "V": norm(floats(bregman.shrink(bregman.start * 500)) - G),
        "scalings": norm(floats(bregman.start * 500) - G) * (1 - 0.75 * 0.5),
    }
    excess = distances[stuck_field] - radius / (ITERATIONS + 1)
    assert found.error == pytest.approx(excess / norm(G), rel=1e-12)


def test_the_step_sizes_spread_over_what_the_theorem_allows():
    steps = [_step_sizes(Study(Problem(*TALL), Random(seed))) for seed in range(200)]
    for shares in ([delta for delta, _ in steps], [delta * tau for delta, tau in steps]):
        assert 0 < min(shares) < fmpq(1, 10) < fmpq(9, 10) < max(shares) < 1


@pytest.mark.parametrize("spectrum", [[-0.25, 0, 0, 0], [0, 0, 0, 0.75]])
def test_the_scatter_that_a_spanning_set_may_lose(spectrum, monkeypatch):
    total = Plain(Problem(*TALL)).total
    squares = total.s**2 - total.s[0] ** 2 * np.array(spectrum[::-1])

    def kept(model, *_):
        values, vectors = linalg.rounded([squares])[0], linalg.rounded(total.V)
        return replace(model, total=replace(model.total, values=values, vectors=vectors))

    intercept(monkeypatch, f"{BUILT}.streams.random_chunks", lambda *_: [np.arange(9)])
    calls = intercept(monkeypatch, f"{BUILT}.spanning_set.follow", kept)
    found = studied("spanning-set.deficit")
    assert found.error == pytest.approx(max(-spectrum[0], spectrum[-1] - float(calls[0][-1])))


@pytest.mark.parametrize("side", ["above", "below"])
def test_the_eigenvalues_under_a_ridge(side, monkeypatch):
    """Only one share leaves the interval from ``t / (t + mu)`` to 1."""
    t, limit = Plain(Problem(*TALL)).total.s[-1] ** 2 / 9, Plain(Problem(*TALL)).c ** 2

    class Spoiled:
        def __init__(self, _, ridge):
            least = t / (t + float(ridge.mu))
            self.eigenvalues = limit * [
                1.125 if side == "above" else least - 0.125,
                (1 + least) / 2,
            ]

        def solved(self):
            return self

    intercept(monkeypatch, f"{BUILT}.penalized.Ridge.pencil", Spoiled, only=0)
    assert studied("rlda.tends-to-ulda").error == pytest.approx(0.125)


def test_a_dual_that_is_not_feasible_proves_nothing(monkeypatch):
    def spoiled(proofs, problem, g):
        z = problem.H * g
        other = problem.H * exact.ones(problem.m, 1)
        other -= z * (z.transpose() * other) / exact.squared_norm(z)
        other /= max(map(abs, (other.transpose() * problem.H).entries())) * 2
        step = [Fraction(exact.fraction(x)) for x in other.entries()]
        return [replace(proofs[0], dual=proofs[0].dual + step)]

    intercept(monkeypatch, f"{BUILT}.sparse.certificates", spoiled)
    assert studied("sparse.certificate").verdict is Verdict.FAIL


def test_a_block_triangle_needs_a_nonsingular_corner(monkeypatch):
    def spoiled(found, A, B):
        both = np.vstack([linalg.rounded(A), linalg.rounded(B)])
        assert null_space(floats(both)).shape[1] >= A.nrows() == found[1]
        return linalg.qr(both.T, full=True, pivoting=True)[0].T[::-1], found[1]

    intercept(monkeypatch, f"{BUILT}.lemmas.block_triangle", spoiled)
    found = studied("lemmas.block-triangle", seed=3)
    assert (found.verdict, found.note) == (Verdict.FAIL, "Z_11 is singular")


@pytest.mark.parametrize(
    ("claim", "general"),
    [
        ("rolda.matching", [True]),
        ("rolda.general-bound", [True]),
        ("rolda.smallest-bound", [False]),
        ("rolda.rules", [False, True]),
    ],
)
def test_which_theorems_are_about_more_columns(claim, general, monkeypatch):
    monkeypatch.setattr(Random, "randint", lambda self, low, high: max(low, min(1, high)))
    monkeypatch.setattr(Study, "full_rank", lambda _, m, n: exact.rational(np.eye(m, n)))
    calls = intercept(monkeypatch, f"{BUILT}.rolda_solutions.RoldaSolutions.matching")
    assert studied(claim).verdict is Verdict.PASS
    assert [G.shape[1] - 2 for G, *_ in calls] == general


def test_the_smallest_family_has_no_further_column(monkeypatch):
    calls = intercept(monkeypatch, f"{BUILT}.ulda.UldaSolutions.member")
    studied("ulda.smallest-family")
    assert {G.shape[1] for G, *_ in calls} == {2}


def turned_back(G):
    return turned(G[:, ::-1])[:, ::-1]


@pytest.mark.parametrize(
    ("claim", "function", "spoil", "data"),
    [
        ("idr-qr.updates", "idr_qr.reduce", in_field("W", lambda W: W * 100), TALL),
        ("pca.reconstruction", "pca.principal_axes", in_place(1, longer), TALL),
        ("rlda.tends-to-ulda", "penalized.Penalized.directions", turned, WIDE),
        ("rlda.tends-to-ulda", "penalized.Penalized.directions", turned_back, WIDE),
        ("rlda.tends-to-ulda", "penalized.Penalized.directions", np.fliplr, WIDE),
    ],
)
def test_a_fault_has_the_same_size_in_any_unit(claim, function, spoil, data, monkeypatch):
    intercept(monkeypatch, f"{BUILT}.{function}", lambda result, *_: spoil(result), only=0)
    plain = studied(claim, data)
    monkeypatch.undo()
    intercept(monkeypatch, f"{BUILT}.{function}", lambda result, *_: spoil(result), only=0)
    assert plain.verdict is Verdict.FAIL
    assert studied(claim, (data[0] * 2.0**40, data[1])).error == pytest.approx(plain.error, abs=0)


def test_a_rival_may_beat_the_weakest_direction(monkeypatch):
    def weakest_first(spectrum, _):
        return replace(spectrum, eigenvalues=spectrum.eigenvalues[::-1], V=spectrum.V[:, ::-1])

    intercept(monkeypatch, "reference.arithmetic.spectrum.Pencil.solved", weakest_first)
    assert 0.1 < studied("fisher.trace-ratio", seed=2).error < 1


@pytest.mark.parametrize(("entry", "verdict"), [(0, Verdict.PASS), (1, Verdict.FAIL)])
def test_a_rival_without_within_class_scatter_wins_unless_it_is_zero(entry, verdict, monkeypatch):
    rival = exact.rational(entry * np.eye(4, 2))
    monkeypatch.setattr(Study, "integers", lambda *_: rival)
    intercept(
        monkeypatch,
        "reference.problems.scores.Scores.between",
        lambda S, of: of.total if rival == of.G else S,
    )
    assert studied("gsvd.criterion").verdict is verdict


def test_too_few_columns_are_no_maximiser(monkeypatch):
    path = f"{BUILT}.optimality.Maximisers.parameters"
    intercept(monkeypatch, path, lambda found, _, G: True if G.shape[1] == 1 else found)
    assert studied("optimality.family").note == "too few columns were accepted"


def test_the_cosines_fall_to_the_end(monkeypatch):
    order = [0, 2, 1, 3]

    def swapped(g, *_):
        V, Omega = g.V.copy(), g.Omega.copy()
        V[:, -4:], Omega[-4:] = V[:, -4:][:, order], Omega[-4:][np.ix_(order, order)]
        Sigma = g.Sigma[np.ix_(order, order)]
        return replace(g, U=g.U[:, order], V=V, Sigma=Sigma, Omega=Omega, Phi=g.Phi[:, order])

    calls = intercept(monkeypatch, f"{BUILT}.gsvd.gsvd", swapped)
    found = studied("scatter.gsvd", (TALL[0], np.arange(9) % 4))
    cosines = floats(calls[0][0].Sigma).diagonal()
    assert found.error == pytest.approx(cosines[1] - cosines[2])


def test_a_larger_mu_must_change_no_entry(monkeypatch):
    def spoiled(optima, problem, dense, mu, delta):
        is_last = len(calls) > 1 and mu == 7 * calls[-2][-2]
        moved = replace(optima[-1], g=optima[-1].g + np.eye(4, dtype=int)[0])
        return [*optima[:-1], moved] if is_last else optima

    calls = intercept(monkeypatch, f"{BUILT}.sparse.penalised", spoiled)
    assert studied("sparse.exact-penalty").verdict is Verdict.FAIL
