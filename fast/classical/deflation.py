"""Successive maximisers of Fisher's ratio, each orthogonal to those before it."""

from dataclasses import replace
from functools import partial

import numpy as np

from fast.classical.cosine_sine import angles_within, discriminant_angles
from fast.linalg.blas import Array, column_norms, product
from fast.linalg.householder import graded_qr
from fast.linalg.rank import row_space
from fast.samples.centred import Centred
from fast.solving.directions import NO_SEPARATION, orthonormalize, uncorrelated_directions


def successive_directions(data: Centred, wanted: int | None) -> tuple[Array, Array]:
    """Return orthonormal directions, and the share of each one's variance between classes.

    By default there are rank(S_b). There are fewer than wanted if the rest separate nothing.
    """
    angles = discriminant_angles(data)
    count = wanted or angles.G.shape[1]
    if count <= angles.best:
        # Tied directions are orthogonal already. With independent samples that is all of them.
        return orthonormalize(angles.G[:, :count]), angles.cosines[:count] ** 2

    basis = _range(data)
    H = product(data.H, basis)
    directions, shares = [], []
    while True:
        g = product(basis.T, angles.G[:, :1] / column_norms(angles.G[:, :1]))
        g /= column_norms(g)
        directions.append(product(basis, g))
        shares.append(angles.cosines[0] ** 2)
        if len(shares) == count or len(g) == 1:
            break
        basis, H = _without(g, basis), _without(g, H)
        accuracy = data.accuracy.mapped(partial(_combined, basis))
        rest = replace(data, H=H, spreads=column_norms(H), accuracy=accuracy)
        try:
            G, _ = uncorrelated_directions(rest)
        except ValueError as error:
            if str(error) != NO_SEPARATION:
                raise
            break
        # Ties are settled in the features, where the rule does not depend on the basis.
        angles = angles_within(data, product(basis, G))
    return np.hstack(directions), np.array(shares)


def _combined(basis: Array, errors: Array) -> Array:
    return column_norms(basis * errors[:, None])


def _range(data: Centred) -> Array:
    """Return an orthonormal basis of the range of S_t.

    Outside it a null vector could make any direction orthogonal, at no cost to its ratio.
    """
    varying, own_units = data.varying, data.units[data.varying]
    _, V = row_space(data.H[:, varying] / own_units, data.rounding_level)
    basis = np.zeros((data.H.shape[1], V.shape[1]))
    if V.shape[1] == varying.size:
        basis[varying] = np.eye(varying.size)
    else:
        basis[varying] = V if data.has_one_unit else graded_qr(V * own_units[:, None])[0]
    return basis


def _without(g: Array, A: Array) -> Array:
    """Return A times an orthonormal basis of the complement of the unit vector g.

    Reflecting g onto its largest entry mixes the other coordinates least.
    """
    pivot = int(np.abs(g).argmax())
    v = g.copy()
    v[pivot] += np.sign(v[pivot])
    return np.delete(A - product(A, v) * (v.T / abs(v[pivot, 0])), pivot, axis=1)
