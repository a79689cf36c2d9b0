"""Finding the data among named arrays. Only what is needed is loaded."""

import math
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy  # Its submodules load when they are used.
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.files import limits
from reference.files.cells import Cell, DataError, folded, joined, quoted
from reference.files.reading import Account, Layout
from reference.files.samples import Samples

if TYPE_CHECKING:
    from reference.files.label_files import LabelFile

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Archive:
    shapes: Mapping[str, Shape]
    _load: Callable[[str], Any]
    first_column: int = 1
    """The number by which the file knows it."""

    def load(self, name: str) -> NDArray[Any]:
        limits.require_cells(math.prod(self.shapes[name]))
        stored = self._load(name)
        if scipy.sparse.issparse(stored):
            if hasattr(stored, "indptr"):  # SciPy would follow a damaged index out of the array.
                stored.check_format()
                if (np.diff(stored.indptr) < 0).any():
                    raise DataError(f"it is damaged: the columns of {name!r} overlap")
            return stored.toarray(order="C")
        return np.asarray(stored)

    def numbers(self, name: str, transpose: bool = False) -> tuple[Floats, str]:
        """Return a matrix or a vector as a matrix without infinities, and the type that it had."""
        stored = self.load(name)
        if stored.dtype.kind not in "biuf":
            raise DataError(f"{name!r} holds {stored.dtype}, and not real numbers")
        stored = stored.reshape(len(stored), -1)
        with np.errstate(over="ignore", invalid="ignore"):
            matrix = np.ascontiguousarray(stored.T if transpose else stored, dtype=np.float64)
        if (is_infinite := np.isinf(matrix.T if transpose else matrix)).any():
            i, j = np.argwhere(is_infinite)[0] + 1
            raise DataError(f"row {i}, column {j} of {name!r} (counting from 1) is not finite")
        is_narrow = stored.dtype.kind != "b" and stored.itemsize < 8 and stored.dtype != np.float16
        return matrix, stored.dtype.name if is_narrow else "float64"

    def label_variable(self, layout: Layout) -> str:
        label = layout.label_name
        named = [name for name in self.shapes if folded(name) == folded(label)]
        if label not in named and len(named) != 1:
            raise DataError(f"it holds {self.described()}. {self._way_to_labels()}")
        return label if label in named else named[0]

    def _way_to_labels(self) -> str:
        if len(self.shapes) != 1:
            return "Give the array of classes as --label, or a file of them as --labels"
        ((name, shape),) = self.shapes.items()
        if math.prod(shape) == 1:
            self.load(name)  # This fails with advice if it is a MATLAB struct.
        return (
            "Give a file of the classes as --labels. If they are a column of it, such as the last, "
            "save it with numpy.savez('data.npz', X=A[:, :-1], y=A[:, -1])"
        )

    def count(self, name: str) -> int:
        """Return the length of a vector. A MATLAB object has none, and loading it says so."""
        shape = self.shapes[name] or self.load(name).shape
        if not 0 < math.prod(shape) == max(shape, default=0):
            advice = ". If it has a column for each class, save its argmax(axis=1)" * (
                len(shape) == 2
            )
            raise DataError(f"{name!r} has the shape {shape}, not one label a sample{advice}")
        return max(shape)

    def labels(self, name: str) -> list[Cell]:
        self.count(name)
        return [_label(each) for each in self.load(name).ravel().tolist()]

    def described(self) -> str:
        return joined(list(map(self._described, self.shapes)), 20) or "nothing"

    def note_choice(self, name: str, used: Collection[str | None], account: Account) -> None:
        if len(self.shapes) > 1:
            account.read_as.append(f"the variable {self._described(name)}")
        others = [self._described(other) for other in self.shapes if other not in used]
        account.leave_out("other variables", others)

    def _described(self, name: str) -> str:
        shape = " x ".join(map(str, self.shapes[name]))
        return quoted(name) + (f" ({shape})" if shape else "")


def samples(
    archive: Archive, layout: Layout, given: "LabelFile | None", account: Account
) -> Samples:
    """Return the labels, and the one matrix that has a sample for each."""
    axis = int(layout.samples_in_columns)
    if given:
        name = _data_variable(archive, layout, None, None, account)
        n = archive.shapes[name][axis]
        labels, used = given.match(n, _names(archive, n), account)
    else:
        used = archive.label_variable(layout)
        name = _data_variable(archive, layout, used, archive.count(used), account)
        labels, account.labels_from = archive.labels(used), f"the variable {quoted(used)}"
    archive.note_choice(name, {name, used}, account)
    X, stored_as = archive.numbers(name, transpose=bool(axis))
    if len(labels) != len(X):
        raise DataError(f"{name!r} has {len(X):,} samples, and there are {len(labels):,} labels")
    rows, columns = np.arange(len(X)) + 1, np.arange(X.shape[1]) + archive.first_column
    return Samples(X, labels, [], rows, columns, bool(axis), stored_as, "save the data without it")


def _data_variable(
    archive: Archive, layout: Layout, label: str | None, n: int | None, account: Account
) -> str:
    """Return the matrix with n samples or, if n is not known, the only one."""
    axis, matrices = int(layout.samples_in_columns), _matrices(archive, layout, label, account)
    related = {name: shape for name, shape in matrices.items() if n is None or n in shape}
    # MATLAB stores a list of sample names as a matrix of one column.
    related = {name: shape for name, shape in related.items() if min(shape) > 1} or related
    fitting = [name for name, shape in related.items() if n in (None, shape[axis])]
    turn = f"{'leave out' if axis else 'add'} --samples-in-columns"
    if len(fitting) != 1:
        advice = "Call the data X, or --ignore the others"
        if not fitting:
            advice = turn.capitalize() if related else "The data must be a matrix, a sample each"
            if not related and any(len(shape) > 2 for shape in archive.shapes.values()):
                advice += ". Save images as X.reshape(len(X), -1)"
        count = "" if n is None else f"there are {n} labels, and "
        raise DataError(f"{count}it holds {archive.described()}. {advice}")
    for name in sorted(related.keys() - fitting):
        account.warnings.append(f"if the data is {quoted(name)}, {turn}")
    limits.require_shape(*matrices[fitting[0]])
    return fitting[0]


def _matrices(
    archive: Archive, layout: Layout, label: str | None, account: Account
) -> dict[str, Shape]:
    """Return those that may be the data. A matrix X is, even where another would fit better."""
    ignored = set(map(folded, layout.ignored))
    for name in sorted(ignored - set(map(folded, archive.shapes))):
        account.warnings.append(f"there is no {quoted(name)} to ignore")
    shapes = {
        name: shape
        for name, shape in archive.shapes.items()
        if name != label and folded(name) not in ignored
    }
    if shapes.get("X") == ():
        archive.load("X")  # This fails with advice if it is a MATLAB object.
    matrices: dict[str, Shape] = {
        name: shape for name, shape in shapes.items() if len(shape) == 2 and min(shape)
    }
    called_x = {
        name: shape
        for name, shape in matrices.items()
        if name == "X" or (name == "x" and min(shape) > 1)
    }
    return called_x or matrices


def _names(archive: Archive, n: int) -> dict[str, list[Cell]]:
    """Return the arrays of text that may name the samples."""
    found = {}
    for name, shape in archive.shapes.items():
        if math.prod(shape) == n:
            with suppress(DataError):
                if archive.load(name).dtype.kind in "OSU":
                    found[name] = archive.labels(name)
    return found


def _label(entry: Any) -> Cell:
    if isinstance(entry, np.ndarray):  # A MATLAB cell.
        return _label(entry.item()) if entry.size == 1 else ""
    return (entry.decode("latin-1") if isinstance(entry, bytes) else str(entry)).strip()
