"""Measuring what a fit allocates. NumPy reports its arrays to tracemalloc."""

import tracemalloc

import numpy as np


def peak_bytes(action):
    """Return the most memory that was in use at a time, and the action's result."""
    tracemalloc.start()
    try:
        result = action()
        return tracemalloc.get_traced_memory()[1], result
    finally:
        tracemalloc.stop()


def model_bytes(model):
    return sum(value.nbytes for value in vars(model).values() if isinstance(value, np.ndarray))


def working_bytes(fit):
    """Return a fit's peak beyond the model that it returns."""
    peak, model = peak_bytes(fit)
    return peak - model_bytes(model)
