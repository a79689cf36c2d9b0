"""Measurements and verdicts on answers and data of a special shape."""

from functools import partial

import numpy as np
import pytest

import fast
from reference import Verdict
from tests.checks import test_directions as definitions
from tests.checks.plain import Pencil, Plain
from tests.checks.planting import (
    Given,
    Spy,
    assert_measures,
    crash,
    judged,
    measured,
    noise,
    plain,
    refuse,
    trial,
)
from tests.checks.test_experiments import calls
from tests.checks.test_outputs import (
    Unfed,
    gaussian_kappa,
    mahalanobis,
)
from tests.checks.test_verdicts import CROSS, TWO_FEATURES, table
from tests.datasets import arrays

X, Y = TWO_FEATURES
ONES = partial(Given, np.ones((1, 1)))


@table(
    ("estimator.accepts", "tall", {"fit": refuse}, "planted"),
    ("streaming.any-chunks", TWO_FEATURES, {"partial_fit": refuse}, "planted"),
    ("spanning-set.untruncated", TWO_FEATURES, {"scalings_": lambda G: G[:, :0]}, "no directions"),
    ("spanning-set.directions", TWO_FEATURES, {"scalings_": np.zeros_like}, ""),
    ("rlda.normalized", "tall", {"scalings_": lambda G: 3 * G}, ""),
)
def test_an_answer_that_is_all_wrong_has_the_error_one(claim, data, changes, reason):
    found = measured(claim, trial(claim, data, **changes))
    assert found.error == 1
    assert reason in found.note


@table(
    (
        "rolda.solves",
        "tall",
        {"regularization_": 0, "scalings_": lambda _: plain("tall").total.G},
        "",
    ),
    ("rolda.distance", "tall", {"distance_bound_": 0.009}, ""),
    ("rda.scores", TWO_FEATURES, {"decision_function": lambda s, _: np.outer(s, [0, 1])}, ""),
    ("rda.scores", (X - 7, Y), {}, ""),
    ("invariance.scale", ((X - 7) * 1e300, Y), {}, ""),
    ("gaussian.explained-variance", (X - 2.5 * np.array(Y)[:, None], Y), {}, ""),
    ("spanning-set.kept-scatter", (X / 1024, Y), {}, ""),
    ("optimality.criterion", "tall", {}, "criterion"),
)
def test_it_passes(claim, data, changes, reason):
    judgement = judged(claim, trial(claim, data, **changes))
    assert judgement.verdict is Verdict.PASS
    assert judgement.error >= 0
    assert reason in judgement.note


@pytest.mark.parametrize(
    ("claim", "data", "make", "changes", "verdict", "reason"),
    [
        (
            "invariance.translation",
            (np.array([[1e308, 0], [0, 1], [1, 1], [2, 0]]), CROSS[1]),
            partial(Given, np.eye(2, 1)),
            {},
            Verdict.NOT_APPLICABLE,
            "overflows",
        ),
        (
            "invariance.translation",
            ([[1], [-1], [1], [2.0**-53 - 1]], CROSS[1]),
            ONES,
            {},
            Verdict.UNDECIDED,
            "means equal",
        ),
        (
            "gaussian.posterior",
            "tall",
            None,
            {"predict_proba": crash},
            Verdict.NOT_APPLICABLE,
            "IndexError",
        ),
        (
            "gaussian.explained-variance",
            TWO_FEATURES,
            None,
            {"get_params": lambda given: given | {"priors": [1, 0]}},
            Verdict.PASS,
            "",
        ),
        (
            "scrda.scores",
            TWO_FEATURES,
            partial(fast.SCRDA, alpha=0.5, delta=1e9),
            {},
            Verdict.UNDECIDED,
            "same score",
        ),
        (
            "rlda.eigenvalues",
            (X * 1e-100, Y),
            partial(fast.RLDA, regularization=1e200),
            {},
            Verdict.PASS,
            "",
        ),
        (
            "spanning-set.directions",
            TWO_FEATURES,
            None,
            {"singular_values_": lambda s: s[:0], "components_": lambda V: V[:0]},
            Verdict.UNDECIDED,
            "no component",
        ),
        (
            "optimality.subspace",
            (arrays("tall")[0][:, :4], arrays("tall")[1]),
            partial(Given, np.eye(4, 5)),
            {},
            Verdict.PASS,
            "",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_verdict(claim, data, make, changes, verdict, reason):
    judgement = judged(claim, trial(claim, data, make, **changes))
    assert judgement.verdict is verdict
    assert reason in judgement.note


@pytest.mark.parametrize(
    ("claim", "case", "definition", "fault"),
    [
        (
            "diagonalization.leading-directions",
            "tied eigenvalues",
            definitions.leading_directions,
            lambda G, p: G[:, [0, 0]],
        ),
        (
            "diagonalization.shortest-first",
            "tied eigenvalues",
            definitions.shortest_first,
            lambda G, p: G @ [[1, 0.1], [-0.1, 1]],
        ),
        (
            "diagonalization.shortest-first",
            "tied eigenvalues",
            definitions.shortest_first,
            lambda G, p: G @ [[1, -0.1], [0.1, 1]],
        ),
        (
            "diagonalization.shortest-first",
            "wide",
            definitions.shortest_first,
            lambda G, p: G[:, [0, 0]],
        ),
        (
            "complete.batch",
            "dependent columns",
            definitions.complete,
            definitions.FAULTS["outside"],
        ),
    ],
    ids=["repeated in a tie", "turned", "turned back", "repeated", "outside"],
)
def test_the_measurement_is_the_definition(claim, case, definition, fault):
    p = plain(case)
    run = trial(claim, case, scalings_=lambda G: fault(G, p))
    assert_measures(claim, run, *definition(p, run.G))


def test_the_null_space_is_well_conditioned_without_within_class_scatter():
    claim, p = "null-space.directions", plain("no within-class scatter")
    found = measured(claim, trial(claim, "no within-class scatter"))
    assert found.condition.normwise == pytest.approx(1 + p.size / np.linalg.svd(p.B)[1][p.q - 1])


def test_a_far_class_costs_linear_scores_digits():
    (X, y), spy = arrays("unbalanced"), Spy(np.copy)
    run = trial("gaussian.posterior", (X + 1e4 * (y == 2)[:, None], y), predict_proba=spy)
    found, p = measured("gaussian.posterior", run), Plain(run.problem)
    covariances = [p.D.T @ p.D / p.n] * p.k
    reach = 1 + mahalanobis(p, spy.points, covariances).max()
    # The sum at the points leaves a far class out, as its probability is zero there.
    assert 1 < found.condition.normwise / (reach * gaussian_kappa(p, covariances) / p.n) < 10


def test_the_notes_give_the_figures():
    p = plain("wide")
    G = p.total.G[:, :1] * [1, 0]
    run = trial("optimality.criterion", "wide", partial(Given, G))
    assert measured("optimality.criterion", run).note == f"criterion 1 of {p.q}"
    assert measured("sparse.exact-zeros", run).note.startswith(f"{p.m} entries")
    found = measured("sparse.least-l1", run)
    given, least = (float(word.strip(",")) for word in found.note.split()[2::5])
    assert (given, least) == pytest.approx((abs(G).sum(), abs(G).sum() * (1 - found.error)))
    empty = trial("sparse.exact-zeros", "wide", partial(Given, G[:, :0]))
    assert measured("sparse.exact-zeros", empty).note.startswith("0 entries")


def test_any_vertex_has_exact_zeros():
    p = plain("wide")
    G = np.ones((p.m, 1)) * (np.arange(p.m) < len(p.total.s))[:, None]
    assert (
        measured("sparse.exact-zeros", trial("sparse.exact-zeros", "wide", partial(Given, G))).error
        == 0
    )


def test_two_classes_swap_their_names():
    (_, y), (_, labels) = calls("invariance.label-names", TWO_FEATURES, "fit")
    assert (labels != y).all()


@pytest.mark.parametrize(
    ("first", "second", "verdict"), [(2, 3, Verdict.FAIL), (4, 3, Verdict.NOT_APPLICABLE)]
)
def test_either_fit_may_have_the_other_number_of_columns(first, second, verdict):
    counts = [first, second]
    run = trial("invariance.scale", "tall", lambda: Given(np.eye(6, counts.pop(0))))
    assert judged("invariance.scale", run).verdict is verdict


def test_a_stream_starts_with_the_last_two_classes():
    assert set(calls("incremental.in-chunks", TWO_FEATURES, "fit")[0][1]) == {0, 1}


def test_a_model_that_takes_a_nan_is_not_saved_by_another_refusal():
    class Lenient(fast.IncrementalLDA):
        def partial_fit(self, X, y):
            return super().partial_fit(np.nan_to_num(X), y)

    judgement = judged("incremental.rejects", trial("incremental.rejects", "tall", Lenient))
    assert "accepted a NaN" in judgement.note


def test_lambda_is_given_through_set_params():
    class Wrapper:
        def __init__(self):
            self._inner = fast.ROLDA()

        def __getattr__(self, name):
            return getattr(self._inner, name)

    claim = "rolda.given-lambda"
    assert judged(claim, trial(claim, "tall", Wrapper)).verdict is Verdict.PASS


@pytest.mark.parametrize("factor", [0.25, 1 / 1.25])
def test_directions_of_a_scatter_that_is_too_small(factor):
    p, claim = plain("iris"), "spanning-set.directions"
    changes = {"singular_values_": lambda s: s * factor, "scalings_": lambda G: G + noise(G.shape)}
    run = trial(claim, "iris", partial(Unfed, 1 / 32), **changes)
    smallest = run.model.singular_values_[-1]
    assert measured(claim, run).condition.normwise == pytest.approx(p.size / smallest)


def test_components_outside_the_samples():
    claim, data = "spanning-set.kept-scatter", (np.column_stack([X[:, 0], np.zeros(6)]), Y)
    run = trial(claim, data, components_=lambda V: V + np.array([0, 1e-6]))
    assert measured(claim, run).error == pytest.approx(1e-6, rel=1e-3)


def test_too_much_scatter_in_a_stream():
    class Gaining(fast.SpanningSetLDA):
        def partial_fit(self, X, y):
            self.chunks = getattr(self, "chunks", 0) + 1
            return super().partial_fit(X, y)

    claim, models = "spanning-set.kept-scatter", []

    def make():
        models.append(Gaining())
        return models[-1]

    def more(s):
        return s * [1.001, 1] if getattr(models[-1], "chunks", 0) > 1 else s

    run = trial(claim, TWO_FEATURES, make, singular_values_=more)
    assert measured(claim, run).error == pytest.approx(1.001**2 - 1, rel=1e-6)


@pytest.mark.parametrize("samples", [3, 4])
def test_the_divisor_n_minus_k_is_at_least_one(samples):
    data = X[:samples], [0, 1, 2, 0][:samples]
    run = trial("ulda.unit-variance", data, scalings_=lambda G: G / np.sqrt(samples))
    assert judged("ulda.unit-variance", run).convention == "divisor: n - k"


def test_one_eigenvalue_of_minus_one_is_no_ratio():
    claim = "diagonalization.eigenvalues"
    assert judged(claim, trial(claim, "tall", eigenvalues_=[0.5, 0.25, -1])).verdict is Verdict.FAIL


def test_a_direction_without_scores_has_no_length():
    claim, G = "diagonalization.shortest-first", np.eye(3)[:, [2, 0]] * [1e9, 1]
    X, y = arrays("tied eigenvalues")
    assert (
        measured(claim, trial(claim, (np.pad(X, ((0, 0), (0, 1))), y), partial(Given, G))).error
        == 0
    )


def test_the_condition_of_two_stages():
    p, claim = plain("tall"), "pca.discriminants"
    V, s = p.total.V[:, :4], p.total.s
    found = measured(claim, trial(claim, "tall", partial(fast.PCALDA, n_principal=4)))
    expected = p.size / (s[3] - s[4]) / Pencil(p.H @ V, p.B @ V).c[-1]
    assert found.condition.normwise == pytest.approx(expected)
    # With every component kept, the features' units do not matter.
    assert judged(claim, trial(claim, (X * [1, 1e-20], Y))).verdict is Verdict.PASS
