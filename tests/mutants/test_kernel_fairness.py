"""Right kernel methods pass, however they are written, and a fault is blamed on its own claim."""

import numpy as np
import pytest

import fast
import reference
from reference import Verdict, audit, verify
from reference.arithmetic import exact
from reference.auditing import run, targets
from reference.auditing.cases import built_in
from reference.checks import kernel_truth
from reference.constructions.kernel import Kernel
from reference.problems.problem import Problem
from spec.chapters.kernel import KERNEL, NEAREST_MEAN, OF_ONE_FIT
from tests.datasets import arrays, normal
from tests.mutants import wrong_kernel as wrong
from tests.mutants.textbook_kernel import ByPrincipalComponents, TextbookKernel

TALL = {"tall": arrays("tall")}
SMALL = [case for case in built_in() if case.problem.size <= 40]
OF_TRANSFORM = [claim.id for claim in OF_ONE_FIT if claim is not NEAREST_MEAN]


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [fast.KernelLDA, TextbookKernel, ByPrincipalComponents])
def test_a_right_one_passes_with_room_to_spare(estimator):
    report = run.run(targets.resolve(estimator, "kernel"), KERNEL, SMALL)
    assert report.passed
    assert report.checked["required_decided"] > 0.9 * report.checked["required"]
    assert max(each.ratio for each in report.findings if each.verdict is Verdict.PASS) < 3


@pytest.mark.parametrize(
    ("estimator", "claim"),
    [
        (wrong.WeakestKernelDirectionFirst, "kernel.directions"),
        (wrong.UnitDualWeights, "kernel.normalized"),
        (wrong.ReportsCorrelations, "kernel.eigenvalues"),
        (wrong.CentredByItsOwnMean, "kernel.new-samples"),
    ],
)
def test_a_fault_is_blamed_on_its_own_claim(estimator, claim):
    report = audit(estimator, "kernel", data=TALL, claims=OF_TRANSFORM)
    assert [finding.claim for finding in report.failures] == [claim]


@pytest.mark.parametrize(
    ("model", "samples", "reason"),
    [
        (fast.KernelLDA(n_landmarks=9), 20, "an approximation"),
        (fast.KernelLDA("sigmoid"), 20, "cannot tell the kernel"),
        (fast.KernelLDA("cosine"), 20, "not 'cosine'"),
        (fast.KernelLDA(regularization=0), 201, "at most 200 samples"),
        (fast.KernelLDA("linear"), 3001, "at most 3,000 samples"),
    ],
)
def test_what_cannot_be_judged_neither_passes_nor_fails(model, samples, reason):
    X, y = normal(samples, 3)
    report = verify(model.fit(X, y), X, y, "kernel")
    assert not report.passed
    assert not report.failures
    assert reason in report.worst("kernel.subspace").note


@pytest.mark.parametrize("name", ["rbf", "laplacian", "poly", "linear"])
@pytest.mark.parametrize("ridge", [1e-7, 0.1])
def test_the_solution_in_float64_takes_little_of_the_allowance(name, ridge):
    X, y = normal(24, 3)
    given = Problem(X + 5, y), Kernel.of(name, 0.25), exact.number(ridge)
    true, rounded = kernel_truth.Truth(*given), kernel_truth.Rounded(*given)
    unit = 24 * np.finfo(float).eps * true.condition
    found, expected = (each.scores @ each.scores[:24].T for each in (rounded, true))
    errors = abs(found - expected) / np.linalg.norm(expected[:24], 2)
    assert errors[:24].max() < unit
    assert errors.max() < unit * true.reach(24 * np.finfo(float).eps)
    assert abs(rounded.eigenvalues - true.eigenvalues).max() < unit * true.eigenvalues[0]


@pytest.mark.parametrize("make", [fast.KernelLDA, TextbookKernel, ByPrincipalComponents])
def test_a_right_one_passes_beyond_the_exact_size(make):
    X, y = normal(230, 6)
    assert verify(make(regularization=1e-3).fit(X, y), X, y, "kernel").passed


def test_classes_of_the_same_samples_accuse_nobody_beyond_the_exact_size():
    X, y = np.tile(normal(150, 3)[0], (2, 1))[:225], np.arange(225) // 75
    assert not verify(fast.KernelLDA(regularization=1e-3).fit(X, y), X, y, "kernel").failures


def test_a_model_with_one_component_is_judged_on_that():
    X, y = arrays("tall")
    assert verify(fast.KernelLDA(n_components=1).fit(X, y), X, y, "kernel").passed


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"kernel": "sigmoid"}, "kernel must be one of"),
        ({"regularization": -1}, "regularization must be"),
        ({"kernel": "poly", "degree": 2.5}, "degree must be"),
        ({"landmarks": [0, 4]}, "from 0 to 3"),
        ({"points": [[1, 2]]}, "points has 2"),
        ({}, "no between-class scatter"),
    ],
)
def test_the_construction_names_what_it_cannot_take(given, message):
    with pytest.raises(ValueError, match=message):
        reference.kernel_lda([[0], [1], [1], [0]], [0, 0, 1, 1], **given)
