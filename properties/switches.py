"""Every place where ``fast`` picks a path by size, storage or conditioning, watched from outside.

A switch names a function of ``fast``, and tells the side from its result and its arguments.
"""

from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from pkgutil import resolve_name
from unittest.mock import patch


def _gave_result(result, *_):
    return result is not None


def _said_yes(result, *_):
    return result


SWITCHES = {
    "Gram or QR": ("solving.gram:regress", _gave_result),
    "Gram or QR, with a ridge": (
        "solving.ridge_rule:_regularize",
        lambda _, data, route, *rest: type(route).__name__ == "_GramRoute",
    ),
    "Gram of samples or of features": ("solving.gram:factorize", lambda _, data, K: data.is_wide),
    "Gram with dependent samples": (
        "solving.gram:GramSystem.regression",
        lambda _, system: system.null.size > 0,
    ),
    "Gram of samples, refined or not": (
        "solving.gram:GramSystem._solve_wide",
        lambda solved, *_: solved[1] is None,
    ),
    "Gram of features, refined or not": (
        "solving.gram:GramSystem._solve_tall",
        lambda solved, *_: solved[1] is None,
    ),
    "QR with or without an SVD": ("solving.qr:TruncatedSVD.interpolation", _gave_result),
    "QR in one unit or in many": (
        "solving.qr:TruncatedSVD.__init__",
        lambda _, factors, data: data.has_one_unit,
    ),
    "QR in blocks or of a copy": (
        "samples.in_place:InPlace.condensed",
        lambda form, data: form.shape == data.shape and not form.bands,
    ),
    "QR in one band or in several": ("samples.condensing:wide", lambda form, *_: form.bands[1:]),
    "rounded earlier or not": (
        "samples.resolution:Resolution.accuracy",
        lambda accuracy, *_: accuracy.is_coarse,
    ),
    "Dask or local": ("samples.reading:Reader.__init__", lambda _, reader, *rest: reader._is_lazy),
    "whole or in blocks": (
        "samples.reading:Reader.__init__",
        lambda _, reader, *rest: reader._is_whole,
    ),
    "converted once or block by block": (
        "samples.reading:Reader.__init__",
        lambda _, reader, *rest: reader.is_ready or reader._is_lazy,
    ),
    "read as sparse": ("samples.mostly_zeros:compressed", _gave_result),
    "implicit centring": (
        "samples.in_place:InPlace.__init__",
        lambda _, data, *rest: data._shift is None,
    ),
    "a few offsets left in place": ("samples.in_place:InPlace._may_stay_in_place", _said_yes),
    "means of many classes": ("samples.reading:is_summed_by_rows", _said_yes),
    "LDA from wide samples or from moments": (
        "gaussian.lda:LDA._solve",
        lambda _, model, samples, shrinkage: hasattr(samples, "parts"),
    ),
    "wide LDA, shrunk or not": (
        "gaussian.wide:WideClasses.directions",
        lambda _, classes, point: classes._shrinkage,
    ),
    "LDA's root from the samples or their covariance": (
        "samples.labelled:summarise",
        lambda _, rows, codes, *rest: len(rows.rows) - len(codes) <= rows.features,
    ),
    "LDA's root by Cholesky or QR": ("samples.moments:_cholesky_root", _gave_result),
    "LDA's whitening dense or of low rank": (
        "gaussian.summarised:whitening",
        lambda whitening, *_: type(whitening).__name__ == "Dense",
    ),
    "an inverse by a triangle or an SVD": ("linalg.rank:_clear_inverse", _gave_result),
    "LDA with a far class drawn in": ("gaussian.summarised:drawing_in", _gave_result),
    "wide LDA with a far class drawn in": ("gaussian.wide:drawing_in", _gave_result),
    "LDA's scores by coef_ or its rule": ("gaussian.lda:LDA._follows_its_rule", _said_yes),
    "LDA's scores linear or from the nearest class": (
        "gaussian.linear_rule:LinearRule._scores",
        lambda result, *_: isinstance(result[1], float),
    ),
    "means subtracted or not": ("samples.rows:Rows.rough_means", lambda means, _: means.any()),
    "sampled means": (
        "samples.rows:Rows.blocks",
        lambda _, rows, *rest: rows.rows.flags.contiguous,
    ),
    "stream step with or without new directions": (
        "streaming.updating:absorb",
        lambda after, before, *_: after.rank > before.rank,
    ),
    "stream step with or without dependent samples": (
        "streaming.updating:absorb",
        lambda after, before, *_: after.rank - before.rank == after.samples - before.samples,
    ),
    "stream step that deflates": ("streaming.updating:_independent_prefix", _said_yes),
    "stream in one step or in several": (
        "streaming.updating:absorb",
        lambda _, stream, X, codes: len(X) > resolve_name("fast.streaming.updating:LARGEST_STEP"),
    ),
    "stream solved by a triangle or an SVD": (
        "streaming.running_scatter:_has_full_rank",
        _said_yes,
    ),
    "a stream subtracts or deletes": (
        "streaming.forgetting:remove",
        lambda _, stream, *rest: len(stream.S),
    ),
    "subtracting in one step or in several": (
        "streaming.downdating:_coordinates",
        lambda _, stream, X, *rest: len(X) > resolve_name("fast.streaming.updating:LARGEST_STEP"),
    ),
    "subtracting loses a direction or none": ("streaming.downdating:_lost_directions", _said_yes),
    "subtracting keeps the basis or turns it": (
        "streaming.downdating:_in_a_neutral_basis",
        lambda after, before: after is before,
    ),
    "a neutral basis of all features or of a span": (
        "streaming.downdating:_in_a_neutral_basis",
        lambda _, stream: stream.rank == len(stream.G),
    ),
    "LDA forgets from samples or from moments": (
        "gaussian.memory:reduced",
        lambda rest, *_: hasattr(rest, "parts"),
    ),
    "a class forgets from its samples or its fourth moments": (
        "gaussian.memory:_without",
        lambda _, whole, *rest: whole.kurtosis and whole.kurtosis.weights is not None,
    ),
    "moments forget with or without a witness": (
        "samples.downdate:_downdated",
        lambda _, whole, *rest: whole.witness,
    ),
    "moments lose a direction or none": (
        "samples.downdate:_downdated",
        lambda after, whole, *_: len(after[0].root) < len(whole.root),
    ),
    "linear predict": (
        "estimator.inputs:by_rows",
        lambda _, rule, scores: rule.func.__name__ == "_highest",
    ),
}
ALL_SIDES = {(name, side) for name in SWITCHES for side in (False, True)}


@contextmanager
def watching(seen):
    """Add to a set the (switch, side) pairs that ``fast`` takes."""
    with ExitStack() as stack:
        for name, (place, side) in SWITCHES.items():
            # A function that is gone shows as a switch that is never reached.
            with suppress(AttributeError):
                watched = _watched(resolve_name(f"fast.{place}"), name, side, seen)
                stack.enter_context(patch(f"fast.{place.replace(':', '.')}", watched))
        yield


def _watched(function, name, side, seen):
    @wraps(function)
    def watched(*arguments, **options):
        result = function(*arguments, **options)
        seen.add((name, bool(side(result, *arguments))))
        return result

    return watched
