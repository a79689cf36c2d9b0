"""Stand-ins that pass each call on to a model, with the data in another form.

A check sees the problem's own float64 array and labels, whatever the target is given.
"""

import copy
import pickle
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.trials.measurement import NoAnswer, NotApplicable, Stopped

FITTING = ("fit", "partial_fit", "fit_transform", "forget")
ANSWERING = ("transform", "predict", "predict_proba", "predict_log_proba", "decision_function")


class Relay:
    """Forwards everything. A subclass changes how the methods that take samples are called."""

    _model: Any

    def __init__(self, model: Any, **state: Any) -> None:
        vars(self).update(state, _model=model)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(self._model, name)
        if name not in (*FITTING, *ANSWERING) or not callable(value):
            return value

        def method(*arguments: Any, **keywords: Any) -> Any:
            return self._call(name, value, *arguments, **keywords)

        method.__wrapped__ = value  # type: ignore[attr-defined]
        return method

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._model, name, value)

    def __round_trip__(self) -> Any:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _model=round_trip(self._model))
        return twin

    def _call(self, name: str, method: Any, /, *arguments: Any, **keywords: Any) -> Any:
        return method(*arguments, **keywords)


class Converted(Relay):
    """Gives the model ``convert(X)`` in place of X."""

    _convert: Callable[[NDArray[np.float64]], Any]

    def __init__(self, model: Any, convert: Callable[[NDArray[np.float64]], Any]) -> None:
        super().__init__(model, _convert=convert)

    def _call(self, name: str, method: Any, /, *arguments: Any, **keywords: Any) -> Any:
        X, *others = arguments
        if type(X) is not np.ndarray or X.dtype.kind != "f":
            return method(*arguments, **keywords)
        given = self._convert(X)
        before = given.tobytes() if isinstance(given, np.ndarray) else None
        result = method(given, *others, **keywords)
        if before is not None and given.tobytes() != before and X.flags.writeable:
            X[...] = np.nan  # The check that watches X must see that its stand-in was written to.
        return result


class Relabelled(Relay):
    """Gives the model other labels, and translates those that it returns."""

    _labels: NDArray[Any]
    _classes: tuple[Any, ...]

    def __init__(self, model: Any, classes: tuple[Any, ...], labels: NDArray[Any]) -> None:
        super().__init__(model, _classes=classes, _labels=labels)

    @property
    def classes_(self) -> NDArray[Any]:
        return self._back("classes_", self._model.classes_)

    def _call(self, name: str, method: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if name not in FITTING:
            result = method(*arguments, **keywords)
            return self._back("the result of predict", result) if name == "predict" else result
        X, y = arguments
        codes = {label: code for code, label in enumerate(self._classes)}
        return method(X, self._labels[[codes[label] for label in y.tolist()]], **keywords)

    def _back(self, what: str, labels: Any) -> NDArray[Any]:
        own: Mapping[Any, Any] = dict(zip(self._labels.tolist(), self._classes, strict=True))
        found = np.asarray(labels)
        if strangers := [label for label in found.ravel().tolist() if label not in own]:
            raise NoAnswer(f"{what} holds {strangers[0]!r}, which is none of the labels")
        return np.array([own[label] for label in found.ravel().tolist()]).reshape(found.shape)


class Refitted(Relay):
    """Has ``fit(model, X, y)`` take the place of the model's own, and may get another back."""

    _fit: Callable[[Any, Any, Any], Any]

    def __init__(self, model: Any, fit: Callable[[Any, Any, Any], Any]) -> None:
        super().__init__(model, _fit=fit)

    def fit(self, X: Any, y: Any) -> None:
        vars(self)["_model"] = self._fit(self._model, X, y)


class Interleaved(Relay):
    """Streams as a program does: through buffers that it fills again, using the model meanwhile."""

    _buffers: dict[tuple[int, ...], tuple[NDArray[Any], NDArray[Any]]]

    def __init__(self, model: Any) -> None:
        super().__init__(model, _buffers={})

    def _call(self, name: str, method: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if name != "partial_fit":
            return method(*arguments, **keywords)
        X, y = arguments
        samples, labels = self._buffers.setdefault(X.shape, (X.copy(), y.copy()))
        samples[...], labels[...] = X, y
        result = method(samples, labels, **keywords)
        for use in ("transform", "predict"):
            try:
                getattr(self._model, use)(X.copy())
            except Stopped:
                raise
            except Exception:  # So few samples need not make a model yet.
                continue
        return result


def round_trip(model: Any) -> Any:
    """Return a pickled copy of a model, or of the one that it stands for."""
    if hasattr(type(model), "__round_trip__"):
        return model.__round_trip__()
    try:
        stored = pickle.dumps(model)
    except (AttributeError, TypeError, pickle.PicklingError):
        # A class that no module holds has no pickle, but a copy goes through the same methods.
        try:
            return copy.deepcopy(model)
        except (TypeError, pickle.PicklingError) as error:
            raise NotApplicable(f"the model cannot be pickled: {error}") from error
    return pickle.loads(stored)


def laid_out(values: NDArray[Any], strides: tuple[int, ...], is_writeable: bool) -> NDArray[Any]:
    """Return a copy with these strides, as a view of a larger array has them."""
    spans = [stride * (length - 1) for stride, length in zip(strides, values.shape, strict=True)]
    buffer = np.full(sum(map(abs, spans)) + values.itemsize, 0x7F, dtype=np.uint8)
    offset = -sum(span for span in spans if span < 0)
    view: NDArray[Any] = np.ndarray(values.shape, values.dtype, buffer, offset, strides)
    view[...] = values
    view.flags.writeable = is_writeable
    return view
