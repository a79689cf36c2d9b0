"""NumPy's and MATLAB's files. Shapes come from the headers, and only what is needed is loaded."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
import scipy  # Its submodules load when they are used.
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from reference.files import labels, limits
from reference.files.grid import Cell, DataError, DataSet, Layout, folded, listed

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Archive:
    shapes: Mapping[str, Shape]
    _load: Callable[[str], Any]

    def load(self, name: str) -> NDArray[Any]:
        limits.require_cells(math.prod(self.shapes[name]))
        stored = self._load(name)
        return np.asarray(stored.toarray() if scipy.sparse.issparse(stored) else stored)

    def numbers(self, name: str) -> Floats:
        return _finite(name, self.load(name))

    def described(self) -> str:
        shapes = [f"{name} ({' x '.join(map(str, s))})" for name, s in self.shapes.items()]
        return listed(shapes) or "nothing"


def npz(path: Path) -> Archive:
    headers = {}
    with ZipFile(path) as archive:
        for member in (name for name in archive.namelist() if name.endswith(".npy")):
            with archive.open(member) as file:
                headers[member.removesuffix(".npy")] = _header(file)

    def load(name: str) -> Any:
        _require_plain(name, *headers[name])
        with ZipFile(path) as archive, archive.open(f"{name}.npy") as file:
            return npy_format.read_array(file, allow_pickle=False)

    return Archive({name: shape for name, (shape, _) in headers.items()}, load)


def npy(path: Path) -> Archive:
    with path.open("rb") as file:
        shape, dtype = _header(file)
    _require_plain(path.stem, shape, dtype)
    return Archive({path.stem: shape}, lambda _: np.load(path, allow_pickle=False))


def matlab(path: Path) -> Archive:
    with path.open("rb") as file:
        if scipy.io.matlab.matfile_version(file)[0] == 2:
            return _matlab_hdf5(path)
        listing = scipy.io.whosmat(file)
    kinds = {name: kind for name, _, kind in listing}

    def load(name: str) -> Any:
        if kinds[name] in ("struct", "object", "opaque", "function", "unknown"):
            raise DataError(f"{name!r} is a MATLAB {kinds[name]}. Save it as numbers or cellstr")
        with path.open("rb") as file:
            return scipy.io.loadmat(file, variable_names=[name])[name]

    return Archive({name: tuple(shape) for name, shape, _ in listing}, load)


def samples(archive: Archive, layout: Layout) -> DataSet:
    """Return the array of labels, and the one matrix that has a sample for each."""
    named = [name for name in archive.shapes if folded(name) == folded(layout.label)]
    named = [layout.label] if layout.label in named else named
    if len(named) != 1:
        raise DataError(f"it holds {archive.described()}. Give the array of classes as --label")
    label, n = named[0], math.prod(archive.shapes[named[0]])
    if n != max(archive.shapes[label], default=0) or not n:
        raise DataError(f"{label!r} has the shape {archive.shapes[label]}, not one label a sample")

    axis, ignored = int(layout.samples_in_columns), set(map(folded, layout.ignored))
    matrices = {
        name: shape
        for name, shape in archive.shapes.items()
        if len(shape) == 2 and name != label and folded(name) not in ignored and min(shape)
    }
    fitting = [name for name, shape in matrices.items() if shape[axis] == n]
    # MATLAB stores a list of sample names as a matrix of one column.
    fitting = [name for name in fitting if min(matrices[name]) > 1] or fitting
    fitting = [name for name in fitting if folded(name) == "x"] or fitting
    if len(fitting) != 1:
        advice = "Call the data X, or --ignore the others" if fitting else "None has a sample each"
        if not fitting and any(shape[1 - axis] == n for shape in matrices.values()):
            advice = f"{'Leave out' if axis else 'Add'} --samples-in-columns"
        raise DataError(f"there are {n} labels, and it holds {archive.described()}. {advice}")
    limits.require_shape(*matrices[fitting[0]])
    cells = [_label(each) for each in archive.load(label).ravel().tolist()]
    y = labels.encode(cells, lambda i: f"entry {i + 1} of {label!r} (counting from 1)")
    stored = archive.load(fitting[0])
    X = _finite(fitting[0], stored)
    is_narrow = stored.dtype.kind in "iuf" and stored.itemsize < 8 and stored.dtype != np.float16
    stored_as = stored.dtype.name if is_narrow else "float64"
    return DataSet(np.ascontiguousarray(X.T) if axis else X, y, stored_as=stored_as)


def _finite(name: str, array: NDArray[Any]) -> Floats:
    """Return a matrix or a vector as a finite matrix."""
    if array.dtype.kind not in "biuf":
        raise DataError(f"{name!r} holds {array.dtype}, and not real numbers")
    with np.errstate(over="ignore"):
        matrix = array.astype(np.float64, order="C").reshape(len(array), -1)
    if not np.isfinite(matrix).all():
        i, j = np.argwhere(~np.isfinite(matrix))[0]
        cause = "the value is missing" if np.isnan(matrix[i, j]) else "that is not finite"
        place = f"row {i + 1}, column {j + 1} of {name!r} (counting from 1)"
        raise DataError(f"{place} holds {matrix[i, j]}: {cause}")
    return matrix


def _label(entry: Any) -> Cell:
    if isinstance(entry, np.ndarray):  # A MATLAB cell.
        return _label(entry.item()) if entry.size == 1 else ""
    return entry.decode("latin-1") if isinstance(entry, bytes) else str(entry)


def _header(file: IO[bytes]) -> tuple[Shape, np.dtype[Any]]:
    is_first = npy_format.read_magic(file) == (1, 0)
    read = npy_format.read_array_header_1_0 if is_first else npy_format.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _require_plain(name: str, shape: Shape, dtype: np.dtype[Any]) -> None:
    if dtype.hasobject:
        raise DataError(
            f"{name!r} holds Python objects, and nothing is ever unpickled. Save it with "
            ".astype(str) or .astype(float)"
        )
    limits.require_bytes(math.prod(shape) * dtype.itemsize, "unpacks to")


def _matlab_hdf5(path: Path) -> Archive:
    """Version 7.3, which stores each matrix transposed."""
    try:
        import h5py
    except ImportError as error:
        advice = "pip install h5py, or save it with -v7"
        raise DataError(f"MATLAB's version 7.3 needs h5py: {advice}") from error

    def load(name: str) -> Any:
        with h5py.File(path) as file:
            stored = file[name]
            is_text = stored.attrs.get("MATLAB_class") == b"char"
            # Those last two would be read from other files.
            if is_text or stored.dtype.kind not in "biuf" or stored.external or stored.is_virtual:
                raise DataError(f"{name!r} is no plain matrix of numbers. Save it with -v7")
            return stored[()].T

    with h5py.File(path) as file:
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        return Archive({n: file[n].shape[::-1] for n in own if hasattr(file[n], "shape")}, load)
