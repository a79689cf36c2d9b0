"""A lower bound on the exact rank, which sees singular values that are below rounding level.

An invariance changes the data, and its rounding may destroy an exact dependency. The rank modulo a
prime, which is never above the true one, then proves that the rank has risen. The new singular
value is no larger than that rounding, so the verdict is undecided, without exact arithmetic.
"""

import numpy as np
from flint import nmod_mat

from reference.arithmetic.enclosed.intervals import Floats

PRIME = 8191
"""Small enough for float64 to sum 2^27 products of residues exactly."""
LONGEST = 2**27


def least_centred_rank(X: Floats) -> int:
    """Return the rank of the samples' differences modulo a prime, which is at most the true one."""
    if max(X.shape) > LONGEST:
        return 0
    mantissas, exponents = np.frexp(X)
    lowest = int(exponents.min())
    powers = np.array([pow(2, e, PRIME) for e in range(int(exponents.max()) - lowest + 1)])
    whole = np.ldexp(mantissas, 53).astype(np.int64) % PRIME * powers[exponents - lowest]
    A = ((whole - whole[0]) % PRIME).astype(np.float64)
    gram = (A @ A.T if len(A) <= A.shape[1] else A.T @ A).astype(np.int64) % PRIME
    return int(nmod_mat(*gram.shape, gram.ravel().tolist(), PRIME).rank())
