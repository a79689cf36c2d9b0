"""The errata are fair to their sources, and those that were released can still be found."""

import re
import sys

import pytest

from spec import ERRATA, Erratum
from spec.model import ErratumKind
from spec.pages import pages
from spec.proofs import all_proofs, symbolic

RELEASED = """
notes.lost-determinant notes.multipliers-on-the-left notes.reversed-objective
notes.unweighted-within perona.singular-vector perona.singular-within wang.class-coordinates
wang.degenerate-rule wang.least-norm wang.misplaced-root wang.orthogonal-eigenvectors
wang.rda-farthest-class wang.rda-swapped-weights wang.reverse-order wang.rlda-columns
wang.scrda-intercept wang.singleton-reflection wang.spanning-set-size wang.squared-residuals
wang.stale-eigenvalues wang.unstable-update ye.basis-dependence ye.centroid-span
ye.incomplete-family ye.singular-basis ye.two-distances ye.unconstrained-ridge
ye.unscaled-directions zhang-chu.between-range zhang-chu.unscaled-factor
"""


def groups_on_the_page():
    parts = re.split(r"^## (.*)$", pages()["errata.md"], flags=re.M)[1:]
    return [
        (identifier, heading)
        for heading, text in zip(parts[::2], parts[1::2], strict=True)
        for identifier in re.findall(r"^### `(.*)`$", text, re.M)
    ]


def test_released_ids_resolve_in_python_and_as_headings():
    assert set(RELEASED.split()) <= set(ERRATA) & set(dict(groups_on_the_page()))


def test_each_erratum_stands_once_under_its_kind():
    assert sorted(groups_on_the_page()) == sorted((e.id, e.kind.value) for e in ERRATA.values())


@pytest.mark.parametrize("identifier", ["wang.rlda-columns", "wang.unstable-update"])
def test_a_withdrawn_erratum_offers_no_correction(identifier):
    assert ERRATA[identifier].kind is ErratumKind.WITHDRAWN
    entry = pages()["errata.md"].split(f"### `{identifier}`")[1].split("\n#")[0]
    assert "Why it stands" in entry
    assert "Correction" not in entry


def test_an_erratum_made_without_a_kind_is_not_called_an_error():
    assert Erratum("id", (), "printed", "corrected", "evidence").kind is ErratumKind.SLIP


def test_data_held_against_wang_has_more_samples_than_classes(monkeypatch):
    """The thesis assumes so, and a counterexample outside its assumptions shows nothing."""
    spare_samples = []

    def scatter(*classes):
        spare_samples.append((identifier, sum(map(len, classes)) - len(classes)))
        return symbolic.scatter(*classes)

    for identifier, proof in all_proofs().items():
        module = sys.modules[proof.__module__]
        if identifier.startswith("wang.") and hasattr(module, "scatter"):
            monkeypatch.setattr(module, "scatter", scatter)
            proof()
    assert spare_samples
    assert [identifier for identifier, spare in spare_samples if spare < 1] == []
