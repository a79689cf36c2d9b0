"""The identities of cross-validation, and ``fast``'s use of them against honest refits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st
from sklearn.model_selection import KFold, LeaveOneOut, ShuffleSplit, StratifiedKFold

import fast
from properties.harness import property_of
from properties.recipes import Recipe, build, either, recipes, square, tall, wide
from properties.refits import assert_same_predictions, assert_same_test
from spec.chapters import held_out as claims

test_deletion = property_of(claims.DELETION)
test_interpolation = property_of(claims.INTERPOLATION)
test_discriminants = property_of(claims.DISCRIMINANTS)
test_downdate = property_of(claims.DOWNDATE)

SHARES = st.sampled_from([1e-6, 0.1, 0.9])
COMPONENTS = st.sampled_from([None, None, 1, 2])
ESTIMATORS = {
    "LDA": st.builds(fast.LDA, solver=st.sampled_from(["svd", "lsqr"])),
    "shrunk LDA": st.builds(fast.LDA, shrinkage=SHARES),
    "QDA": st.builds(fast.QDA),
    "shrunk QDA": st.builds(fast.QDA, shrinkage=st.none() | SHARES, reg_param=st.just(0) | SHARES),
    "ULDA": st.builds(fast.ULDA, COMPONENTS),
    "OLDA": st.builds(fast.OLDA, COMPONENTS),
    "RLDA": st.builds(fast.RLDA, st.sampled_from([1e-6, 1.0, 1e4]), n_components=COMPONENTS),
}
DIFFICULTIES = sorted(set(vars(Recipe(0, 0))) - {"samples", "features", "classes", "seed"})
PARTITIONS = [LeaveOneOut(), KFold(3), KFold(7, shuffle=True, random_state=0), StratifiedKFold(2)]
every_estimator = pytest.mark.parametrize("name", ESTIMATORS)


@st.composite
def awkward(draw, name):
    """Draw an estimator and data. With every difficulty at once, nearly all folds are refitted."""
    recipe = draw(recipes(either(tall(50), tall(50), wide(80), square(16))))
    kept = draw(st.sets(st.sampled_from(DIFFICULTIES), max_size=4))
    data = build(replace(recipe, **dict.fromkeys(set(DIFFICULTIES) - kept, 0)))
    estimator = draw(ESTIMATORS[name])
    if "priors" in estimator.get_params() and draw(st.booleans()):
        weights = np.arange(1.0, recipe.classes + 1)
        estimator.set_params(priors=weights / weights.sum())
    return estimator, data.X, data.y


def on_both_sides(check, name):
    """Run a check that returns its folds' verdicts. Both verdicts must occur."""
    seen = set()

    @given(awkward(name), st.data())
    @settings(max_examples=max(settings().max_examples, 20))
    def run(case, data):
        verdicts = set(check(*case, data.draw))
        event(f"vouched: {sorted(verdicts)}")
        seen.update(verdicts)

    run()
    assert seen == {True, False}


@pytest.mark.slow
@every_estimator
def test_predictions_are_those_of_refits(name):
    def check(estimator, X, y, draw):
        methods = ["predict", "predict_log_proba", "decision_function"]
        method = draw(st.sampled_from(methods if hasattr(estimator, "priors") else methods[:1]))
        cv = draw(st.sampled_from(PARTITIONS))
        return assert_same_predictions(estimator, X, y, cv=cv, method=method)

    on_both_sides(check, name)


@pytest.mark.slow
@every_estimator
def test_permutation_scores_are_those_of_refits(name):
    def check(estimator, X, y, draw):
        cv = draw(
            st.sampled_from(
                [2, KFold(3), ShuffleSplit(2, train_size=0.6, test_size=0.2, random_state=0)]
            )
        )
        return assert_same_test(estimator, X, y, cv=cv, n_permutations=3)

    on_both_sides(check, name)
