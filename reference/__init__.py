"""Discriminant analysis to any precision, and the audit of other implementations.

The constructions take X exactly, as floats, integers, fractions or mpmath numbers. Their matrices
are NumPy arrays of mpmath numbers, which ``.astype(float)`` rounds. Each call restores mpmath's
precision.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reference.public import *  # noqa: F403
else:

    def __getattr__(name):
        """Load the names of ``public`` on first use. That takes seconds, which Ctrl-C may end."""
        is_public = name == "__all__" or (name.isidentifier() and not name.startswith("_"))
        if is_public and not find_spec(f"{__name__}.{name}"):
            public = import_module(f"{__name__}.public")
            globals().update({each: getattr(public, each) for each in ["__all__", *public.__all__]})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return sorted({*__getattr__("__all__"), *globals()})
