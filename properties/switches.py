"""Every place where ``fast`` picks a path by size, storage or conditioning, watched from outside.

A switch names a function of ``fast``, and tells the side from its result and its arguments.
"""

from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from pkgutil import resolve_name
from unittest.mock import patch

from scipy import sparse


def _gave_result(result, *_):
    return result is not None


def _said_yes(result, *_):
    return result


SWITCHES = {
    "Gram or QR": ("kernels.gram:regress", _gave_result),
    "Gram or QR, with a ridge": (
        "kernels.ridge_rule:_regularize",
        lambda _, data, route, *rest: type(route).__name__ == "_GramRoute",
    ),
    "Gram of samples or of features": ("kernels.gram:factorize", lambda _, data, K: data.is_wide),
    "Gram with dependent samples": (
        "kernels.gram:GramSystem.regression",
        lambda _, system: system.null.size > 0,
    ),
    "QR with or without an SVD": ("kernels.qr:TruncatedSVD.interpolation", _gave_result),
    "QR in one unit or in many": (
        "kernels.qr:TruncatedSVD.__init__",
        lambda _, factors, data: factors._same_units,
    ),
    "QR in blocks or of a copy": (
        "kernels.blocks:Blocks.for_qr",
        lambda form, _: type(form).__name__ == "Centred",
    ),
    "QR in one band or in several": ("kernels.blocks:banded", lambda form, data, *_: form is data),
    "Dask or local": ("inputs:as_samples", lambda data, *_: type(data).__name__ == "Distributed"),
    "whole or in blocks": (
        "kernels.reading:Reader.__init__",
        lambda _, reader, *rest: reader.whole is None,
    ),
    "converted once or block by block": (
        "kernels.reading:Reader.__init__",
        lambda _, reader, *rest: sparse.issparse(reader._X) or reader._is_ready(reader._X),
    ),
    "read as sparse": ("kernels.mostly_zeros:compressed", _gave_result),
    "implicit centring": (
        "kernels.blocks:Blocks.__init__",
        lambda _, data, *rest: (data.mean == data._offset).all(),
    ),
    "a few offsets left in place": ("kernels.blocks:Blocks._may_stay_in_place", _said_yes),
    "means of many classes": (
        "kernels.blocks:_share_of_means",
        lambda _, block, codes, counts: (
            len(counts) >= resolve_name("fast.kernels.blocks:MANY_CLASSES")
            and not sparse.issparse(block)
            and block.flags.c_contiguous
        ),
    ),
    "LDA by products or by a root": ("gaussian.lda:LDA._goes_by_products", _said_yes),
    "LDA by products, shrunk or not": (
        "gaussian.wide_classes:WideClasses.shrunk",
        lambda factors_and_ridge, *_: factors_and_ridge[1].all(),
    ),
    "LDA rescaling as it reads or in a copy": (
        "gaussian.by_products:in_units",
        lambda data, *_: type(data).__name__ == "_Rescaled",
    ),
    "LDA's root from the samples or their covariance": (
        "gaussian.chunks:summarise",
        lambda _, rows, codes: len(rows.rows) - len(codes) <= rows.features,
    ),
    "LDA's root by Cholesky or QR": ("gaussian.moments:_cholesky_root", _gave_result),
    "LDA's whitening dense or of low rank": (
        "gaussian.lda:whitening",
        lambda whitening, *_: type(whitening).__name__ == "Dense",
    ),
    "LDA with a far class drawn in": ("gaussian.discriminants:drawing_in", _gave_result),
    "LDA by products with a far class drawn in": ("gaussian.by_products:drawing_in", _gave_result),
    "LDA's scores linear or from the nearest class": (
        "gaussian.lda:LDA._scores",
        lambda _, model, X: model._gaps is None,
    ),
    "sampled means": (
        "gaussian.rows:Rows._blocks",
        lambda _, rows, *rest: rows.rows.flags.contiguous,
    ),
    "stream step with or without new directions": (
        "kernels.updating:absorb",
        lambda after, before, *_: after.rank > before.rank,
    ),
    "stream step with or without dependent samples": (
        "kernels.updating:absorb",
        lambda after, before, *_: after.rank - before.rank == after.samples - before.samples,
    ),
    "stream step that deflates": ("kernels.updating:_independent_prefix", _said_yes),
    "stream in one step or in several": (
        "kernels.updating:absorb",
        lambda _, stream, X, codes: len(X) > resolve_name("fast.kernels.updating:LARGEST_STEP"),
    ),
    "stream solved by a triangle or an SVD": ("kernels.running_scatter:_has_full_rank", _said_yes),
    "linear predict": ("inputs:by_rows", lambda _, rule, scores: rule.func.__name__ == "_highest"),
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
