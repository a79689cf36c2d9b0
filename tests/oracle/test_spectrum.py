"""The k x k eigenproblem is solved to the precision in force, whatever its eigenvalues' size."""

import pytest
from flint import fmpq, fmpq_mat
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.spectrum import Pencil


@pytest.mark.parametrize("exponents", [(0, -40), (40, 0), (80, 40), (-300, -340)])
def test_the_smallest_eigenvalue_keeps_its_digits(exponents):
    values = [fmpq(10) ** exponent for exponent in exponents]
    Q = fmpq_mat([[3, 4], [-4, 3]]) / 5
    pencil = Pencil(Q * exact.diagonal(values) * Q.transpose(), [1, 1])
    with mp.workdps(30):
        errors = pencil.solved().eigenvalues / linalg.rounded([values])[0] - 1
        assert max(abs(errors)) < 1e-28
