"""Cross-validation's shortcuts, side by side with scikit-learn's loop over the same estimator."""

import warnings
from contextlib import contextmanager
from unittest import mock

import numpy as np
from numpy.testing import assert_array_equal
from sklearn import model_selection

import fast
from fast.cross_validation.scores import MOST_ERROR
from fast.cross_validation.shortcut import Shortcut


@contextmanager
def vouching():
    """Collect, for each fold that a shortcut tries, whether it vouched for it."""
    verdicts, vouched = [], Shortcut.vouched

    def watched(*arguments, **options):
        for batch, is_sure, scores in vouched(*arguments, **options):
            verdicts.extend(is_sure.tolist())
            yield batch, is_sure, scores

    with mock.patch.object(Shortcut, "vouched", watched):
        yield verdicts


def outcomes(name, *arguments, **options):
    """Return our result and scikit-learn's, or None if both refuse alike; and the verdicts."""
    found = []
    with vouching() as verdicts, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for library in (fast, model_selection):
            try:
                found.append(getattr(library, name)(*arguments, **options))
            except ValueError as error:
                found.append(error)
    if any(isinstance(each, ValueError) for each in found):
        assert repr(found[0]) == repr(found[1])
        return None, []
    return found, verdicts


def assert_same_predictions(*arguments, **options):
    """Return the verdicts. Graded outputs must agree to seven digits."""
    found, verdicts = outcomes("cross_val_predict", *arguments, **options)
    if found is None:
        return verdicts
    ours, theirs = found
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    if options.get("method", "predict") == "predict":
        assert_array_equal(ours, theirs)
    else:
        sizes = np.maximum(np.abs(theirs).reshape(len(theirs), -1).max(axis=1), 1)
        errors = np.where(ours == theirs, 0, np.abs(ours - np.nan_to_num(theirs))).T / sizes
        assert errors.max() <= MOST_ERROR
    return verdicts


def assert_same_test(*arguments, **options):
    found, verdicts = outcomes("permutation_test_score", *arguments, **options)
    if found is not None:
        ours, theirs = (np.hstack(each) for each in found)
        np.testing.assert_allclose(ours, theirs, rtol=MOST_ERROR, atol=0)
    return verdicts
