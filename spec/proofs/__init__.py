"""Sympy proofs of the algebraic identities, and the errata's exact counterexamples.

A proof returns the statements that make up its argument, each already reduced to True or False.
"""

import pkgutil
from collections.abc import Callable, Mapping
from importlib import import_module

from spec import extras

extras.require("spec.proofs", "sympy")

Proof = Callable[[], list[bool]]

_PROOFS: dict[str, Proof] = {}


def proves(identifier: str) -> Callable[[Proof], Proof]:
    """Register the proof of a claim or an erratum."""

    def register(proof: Proof) -> Proof:
        _PROOFS[identifier] = proof
        return proof

    return register


def all_proofs() -> Mapping[str, Proof]:
    """Return every proof, by the id of its claim or erratum."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _PROOFS
