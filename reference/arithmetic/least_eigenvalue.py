"""The least nonzero eigenvalue of a real-sized semidefinite matrix, to any precision.

mpmath's eigensolver is too slow beyond a few dozen rows, and FLINT's refuses repeated eigenvalues.
Repeated squaring needs only FLINT's products, and does not mind them.
"""

from flint import arb, arb_mat, ctx, fmpq_mat
from mpmath import mp

from reference.arithmetic import balls, exact
from reference.arithmetic.linalg import Real


def least_nonzero_eigenvalue(K: fmpq_mat, lower_bound: Real) -> Real:
    """Return it at the precision in force. ``lower_bound`` need only be right to a few digits."""
    size = K.nrows()
    shift = exact.number(lower_bound * mp.eps)
    spread = int(mp.mag(mp.mpf(int((exact.trace(K) / shift).floor()) + 1)))
    # The eigenvalues x become x / (x + shift)^2: zero stays zero, and the others are inverted.
    with ctx.workprec(2 * spread + mp.prec):
        shifted = arb_mat(K + exact.identity(size) * shift)
        inverse = shifted.solve(arb_mat(exact.identity(size)), algorithm="approx")
        M = (inverse - inverse * inverse * arb(shift)).mid()
    with ctx.workprec(mp.prec + 32):
        return 1 / balls.midpoint(_largest_eigenvalue(M * 1))


def _largest_eigenvalue(M: arb_mat) -> arb:
    """Square until the powers, at unit trace, settle on the projector of the top eigenspace."""
    power = (M / M.trace()).mid()
    for _ in range(mp.prec):
        square = (power * power).mid()
        previous, power = power, (square / square.trace().mid()).mid()
        if all(abs(change.mid()) < arb(2) ** -mp.prec for change in (power - previous).entries()):
            break
    return (M * power).trace()
