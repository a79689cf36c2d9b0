"""Enclosures of the order of G's columns, and of the eigenvalues."""

import numpy as np

from reference.arithmetic.enclosed.intervals import Doubt, Interval, joined
from reference.arithmetic.enclosed.matrices import Ball
from reference.checks.diagonalization import reported_eigenvalues
from reference.checks.enclosed import Enclosure, data_of, encloses, least, scores_of
from reference.problems.enclosed.data import Data
from reference.problems.enclosed.scores import Scores
from reference.trials.measurement import Measurement, NotApplicable, holds
from reference.trials.trial import Trial
from spec.chapters import diagonalization as claims
from spec.chapters import olda


@encloses(claims.EIGENVALUES)
def eigenvalues(trial: Trial) -> Enclosure | Measurement:
    columns = trial.G.shape[1]
    if isinstance(reported := reported_eigenvalues(trial), Measurement):
        return reported
    data = data_of(trial)
    true = data.correlations.squared()
    if len(reported) < min(columns, len(true)):
        return holds(False, f"there are {len(reported)} eigenvalues for {columns} directions")
    padded, values = joined([true, np.zeros(len(reported))])[: len(reported)], Interval(reported)
    readings = {"those of S_t^+ S_b": values}
    if (reported > -1).all():
        readings["Fisher's ratios"] = values / (values + 1)
    error, name = least({name: abs(each - padded).largest() for name, each in readings.items()})
    return Enclosure(error / true[0], data.leading_condition, convention=f"eigenvalues: {name}")


@encloses(claims.LEADING_DIRECTIONS)
def leading_directions(trial: Trial) -> Enclosure:
    scores = scores_of(trial).leading
    strays = _direction_error(scores.data, scores.Z * scores.inverse_lengths, scores.is_live)
    error = scores.root_gap.at_least(strays)
    return Enclosure(error, scores.data.leading_condition, convention=_scale_of(scores))


@encloses(olda.NESTED)
def nested(trial: Trial) -> Enclosure:
    scores = scores_of(trial).leading
    # Gram-Schmidt leaves zeros of the columns that the basis leaves out.
    is_kept = np.isin(np.arange(scores.columns), scores.spanning)
    Q = np.zeros(scores.Z.shape)
    Q[:, is_kept] = scores.basis.Q.mid
    error = _direction_error(scores.data, Ball(Q, scores.basis.Q.radius), is_kept)
    return Enclosure(error, scores.data.leading_condition)


@encloses(claims.LEAST_NORM)
def least_norm(trial: Trial) -> Enclosure:
    scores = scores_of(trial)
    return Enclosure(scores.outside_range, scores.data.span_condition)


@encloses(claims.SHORTEST_FIRST)
def shortest_first(trial: Trial) -> Enclosure:
    data = data_of(trial)
    if data.ties < 2:
        raise NotApplicable("no eigenvalues are equal")
    scores = scores_of(trial).leading
    if scores.rank < scores.columns:
        raise Doubt("columns are dependent")
    B = scores.directions @ scores.basis.U
    lengths = (B.T @ B).entries()
    i, j = np.triu_indices(min(data.ties, scores.columns), 1)
    excess = abs(lengths[i, j]).at_least(lengths[i, i] - lengths[j, j]).largest()
    longest = lengths[np.diag_indices(scores.columns)].largest()
    return Enclosure(excess / longest, data.span_condition)


def _direction_error(data: Data, Z: Ball, is_unit: np.ndarray) -> Interval:
    """Return the largest ``||(|Y^T| - c_j) z_j|| / c_1``. A column that is missing counts c_j."""
    c, columns = data.correlations, Z.shape[1]
    strays = (data.decomposition.modulus_times(Z) - Z * c[:columns]).column_norms()
    return joined([strays, c[:columns][~is_unit], c[columns:]]).largest() / c[0]


def _scale_of(scores: Scores) -> str:
    """Name the normalisation of G's columns."""
    data, total = scores.data, scores.squares.mid
    within = total - ((data.C.mid.T @ scores.Z.mid) ** 2).sum(axis=0)
    forms = {"unit columns": (scores.G**2).sum(axis=0)}
    for divisor, value in {"n": data.n, "n - 1": data.n - 1, "n - k": data.n - data.k}.items():
        for name, squares in {"S_t": total, "S_w": within}.items() if value else ():
            form = np.ldexp(squares, 2 * scores.exponents) / value
            forms[f"G^T {name} G = I, divisor {divisor}"] = form
    errors = {name: abs(form - 1).max(initial=0) for name, form in forms.items()}
    name = min(errors, key=errors.__getitem__)
    return f"scale: {name}" if errors[name] < 1e-6 else ""
