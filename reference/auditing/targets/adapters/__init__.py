"""scikit-learn's methods for libraries that have others. One module a library.

An adapter converts arguments and results, and mends nothing. Its module is pasted into reproduction
scripts, so it imports only NumPy, the standard library and, when it is used, its own library. Its
class names that library in ``WRAPS``, ``INSTALL`` and ``version()``.
"""


def holds(cls: type) -> bool:
    return cls.__module__.startswith(f"{__name__}.")
