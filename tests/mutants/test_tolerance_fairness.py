"""The allowance is wide enough for right code in either precision, and no wider than it must be."""

import numpy as np
import pytest
from scipy import linalg
from scipy.ndimage import zoom
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as PeerLDA

import fast
from reference import Verdict, audit
from reference.auditing import targets
from reference.auditing.cases import TypicalChoices
from reference.checks.judging.verdicts import judge
from reference.problems import families
from reference.problems.problem import Problem
from spec import CLAIMS, CONTRACTS
from tests.datasets import arrays
from tests.mutants.textbook import TextbookULDA
from tests.mutants.textbook_gaussian import TextbookLDA, TextbookQDA
from tests.mutants.wrong_projections import altered

LEADING = "diagonalization.leading-directions"
REAL = {name: arrays(name) for name in ("iris", "wine", "breast cancer", "digits (40 samples)")}


def finding(target, contract, claim, data, **terms):
    data = arrays(data) if isinstance(data, str) else data
    return audit(target, contract, data={"case": data}, claims=[claim], **terms).worst(claim)


def by_eigh(X, y):
    means = np.array([X[y == label].mean(axis=0) for label in y])
    H_b, H_w = means - X.mean(axis=0), X - means
    return linalg.eigh(H_b.T @ H_b, H_w.T @ H_w)[1][:, ::-1][:, : len(set(y)) - 1]


def test_no_seed_decides_whether_the_symmetric_eigenproblem_is_right():
    data = {str(seed): families.strong_separation(TypicalChoices(str(seed))) for seed in range(30)}
    report = audit(by_eigh, "fisher", data=data, claims=[LEADING, "optimality.subspace"])
    assert {each.verdict for each in report.findings} == {Verdict.PASS}
    assert finding(by_eigh, "fisher", LEADING, "condition 1e8 (tall)").verdict is Verdict.FAIL


@pytest.mark.parametrize(
    ("target", "contract", "claim"),
    [
        (TextbookLDA, "gaussian", "gaussian.posterior"),
        (TextbookQDA, "quadratic", "quadratic.posterior"),
        (TextbookULDA, "ulda", "optimality.subspace"),
    ],
)
def test_mixed_units_do_not_buy_a_wide_allowance(target, contract, claim):
    found = finding(target, contract, claim, "breast cancer")
    assert found.verdict is Verdict.PASS
    assert found.allowed < 1e-7


def test_ours_are_held_to_the_bound_for_equilibrated_data():
    claim, contract = CLAIMS["optimality.subspace"], CONTRACTS["ulda"]
    problem = Problem(*arrays("distant units (tall)"))
    make = altered(fast.ULDA, lambda G: G * (1 + 1e-8 * np.arange(len(G)))[:, None])
    verdicts = [
        judge(claim, targets.resolve(name, "ulda").trial(problem, contract, make), contract).verdict
        for name in ("fast", "sklearn")
    ]
    assert verdicts == [Verdict.FAIL, Verdict.PASS]


class DropsSmallUnits(TextbookULDA):
    def whitening(self, H_t, noise):
        return super().whitening(H_t, 1e-9 * np.linalg.norm(H_t, 2))


def test_features_in_small_units_must_not_be_dropped():
    found = finding(DropsSmallUnits, "ulda", "optimality.subspace", "distant units (tall)")
    assert found.verdict is Verdict.FAIL


class EqualPriors(PeerLDA):
    def fit(self, X, y):
        k = len(set(y))
        self.inner = PeerLDA(priors=self.priors if self.priors is not None else [1 / k] * k)
        vars(self).update({k: v for k, v in vars(self.inner.fit(X, y)).items() if k != "priors"})
        return self


class HidesItsEqualPriors(EqualPriors):
    def fit(self, X, y):
        del super().fit(X, y).priors_


@pytest.mark.parametrize("name", ["unbalanced", "wide"])
@pytest.mark.parametrize(
    ("contract", "claim"), [("fisher", LEADING), ("gaussian", "gaussian.posterior")]
)
def test_equal_priors_are_a_convention_if_they_are_declared(contract, claim, name):
    report = audit(EqualPriors, contract, data={name: arrays(name)}, edition=1)
    assert report.passed
    assert "priors: equal by default" in {each.convention for each in report.findings}
    assert finding(HidesItsEqualPriors, contract, claim, name).verdict is Verdict.FAIL


class Standardises(TextbookULDA):
    def fit(self, X, y):
        self.units = self.spreads(np.asarray(X, dtype=float))
        return super().fit(X / self.units, y)

    def spreads(self, X):
        return X.std(axis=0, ddof=1)

    def transform(self, X):
        return super().transform(X / self.units)


class DividesByTheRange(Standardises):
    def spreads(self, X):
        return np.ptp(X, axis=0)


def test_scalings_for_standardised_features_are_a_convention_and_no_others():
    report = audit(
        Standardises, "ulda", data=REAL | {"digits (40 samples)": arrays("wide")}, edition=1
    )
    assert report.passed
    assert report.worst("estimator.projects").convention == "scalings_: for standardised features"
    assert finding(DividesByTheRange, "ulda", "estimator.projects", "wine").verdict is Verdict.FAIL


def test_single_precision_is_judged_fairly_and_the_real_sets_are_decided():
    report = audit(PeerLDA, "fisher", data=REAL, precision=np.float32, claims=["optim*", LEADING])
    assert {(f.verdict, f.precision) for f in report.findings} == {(Verdict.PASS, "float32")}
    assert report.worst(LEADING).error > 1e-8


@pytest.mark.parametrize(("size", "verdict"), [(1e-7, Verdict.PASS), (1e-2, Verdict.FAIL)])
def test_a_wrong_answer_fails_in_single_precision_too(size, verdict):
    nudged = altered(fast.ULDA, lambda G: G + size * np.roll(G, 1, axis=0))
    assert finding(nudged, "ulda", LEADING, "iris", precision="float32").verdict is verdict
    assert finding(nudged, "ulda", LEADING, "iris").verdict is Verdict.FAIL


def test_what_float32_cannot_hold_accuses_nobody():
    data = {name: arrays(name) for name in ("huge scale (tall)", "large offset (tall)")}
    report = audit(PeerLDA, "fisher", data=data, precision="float32")
    assert {(each.case[0], each.verdict) for each in report.findings} == {
        ("h", Verdict.NOT_APPLICABLE),
        ("l", Verdict.UNDECIDED),
    }


def test_an_unknown_precision_is_named():
    with pytest.raises(ValueError, match="'float64' or 'float32', not 'half'"):
        audit("fast", precision="half")


@pytest.mark.parametrize("edition", [1, 2])
def test_the_rounding_of_float32_data_is_no_signal(edition):
    X, y = arrays("iris")
    enlarged = zoom(X, (1, 3), order=1).astype(np.float32), y
    terms = {"data": {"case": enlarged}, "edition": edition, "explain": True}
    assert audit(PeerLDA, "fisher", **terms).passed
    report = audit(TextbookULDA, "fisher", claims=["estimator.projects"], **terms)
    assert "for signal" in report.explanations[0].cause


def test_float32_data_of_full_rank_is_taken_as_it_is():
    X, y = arrays("breast cancer")
    found = finding(TextbookULDA, "ulda", LEADING, (X.astype(np.float32), y))
    assert (found.verdict, found.precision) == (Verdict.PASS, "float64")
