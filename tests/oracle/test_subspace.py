"""Orthonormal coordinates of rational vectors."""

import numpy as np
import pytest
from mpmath import mp

from reference.arithmetic import exact, linalg
from reference.arithmetic.subspace import Basis


@pytest.mark.parametrize("repeats", [1, 2, 9])
def test_the_basis_is_gram_schmidt_on_the_first_independent_rows(repeats):
    distinct = [[0, 0, 0, 0, 0], [3, 4, 0, 0, 0], [6, 8, 0, 0, 0], [3, 4, -2, 0, 0]]
    basis = Basis(exact.rational(np.repeat(distinct, repeats, axis=0)))
    assert basis.kept == [repeats, 3 * repeats]
    with mp.workdps(40):
        expected = linalg.rounded([[3, 4, 0, 0, 0], [0, 0, -5, 0, 0]]).T / 5
        assert linalg.distance(basis.vectors(linalg.eye(2)), expected) < 1e-38
