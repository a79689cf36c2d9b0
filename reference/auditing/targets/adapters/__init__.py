"""scikit-learn's methods for libraries that have others. One module a library.

An adapter converts arguments and results, and mends nothing. Its module is pasted into reproduction
scripts, so it imports only NumPy, the standard library, its base class and, when it is used, its
own library. Its class names that library in ``WRAPS``, ``INSTALL`` and ``version()``.

Libraries in other languages are each a ``program``, which ``rscript`` or ``compiled`` provides.
"""

import inspect
import re
import sys


def holds(cls: type) -> bool:
    return cls.__module__.startswith(f"{__name__}.")


def source(adapter: type) -> str:
    """Return the text of an adapter's module, after that of the modules of its base classes."""
    names = dict.fromkeys(cls.__module__ for cls in reversed(adapter.__mro__) if holds(cls))
    text = "\n\n".join(inspect.getsource(sys.modules[name]) for name in names)
    return re.sub(rf"^from {re.escape(__name__)}\..*\n", "", text, flags=re.M)
