"""MATLAB's files, through SciPy and h5py."""

import io
import warnings
from pathlib import Path
from typing import IO, Any

import scipy  # Its submodules load when they are used.

from reference.files.arrays import Archive, Shape
from reference.files.cells import DataError
from reference.files.formats import extra
from reference.files.formats.matlab_elements import Variable, variables


def read(path: Path) -> Archive:
    with path.open("rb") as file:
        version = scipy.io.matlab.matfile_version(file)[0]
        if version == 2:
            return _hdf5(path)
        framed = {_entry(each, file): each for each in variables(file)} if version else {}
        listing = list(framed) if version else scipy.io.whosmat(file)
    entries = {entry[0]: entry for entry in listing if entry[0] != "__function_workspace__"}

    def load(name: str) -> Any:
        if (kind := entries[name][2]) == "struct":
            advice = f"Save its fields as variables, with save data.mat -struct {name}"
            raise DataError(f"{name!r} is a MATLAB struct. {advice}")
        if kind in ("object", "opaque", "function", "unknown"):
            raise DataError(f"{name!r} is a MATLAB {kind}. Save it as numbers or cellstr")
        # SciPy only warns where it returns numbers that may be wrong.
        with path.open("rb") as file, warnings.catch_warnings(action="error", category=UserWarning):
            source = framed[entries[name]].alone(file) if version else file
            return scipy.io.loadmat(source, variable_names=[name], spmatrix=False)[name]

    return Archive({name: tuple(entry[1]) for name, entry in entries.items()}, load)


def _entry(variable: Variable, file: IO[bytes]) -> tuple[str, Shape, str]:
    start = variable.start(file)
    if (name := variable.object_name(start)) is not None:
        return name, (), "object"
    return scipy.io.whosmat(io.BytesIO(variable.header + start))[0]


def _hdf5(path: Path) -> Archive:
    """Version 7.3, which stores each matrix transposed."""
    h5py = extra.load("h5py", "MATLAB's version 7.3")

    def is_plain(stored: Any) -> bool:
        if not hasattr(stored, "shape") or "MATLAB_object_decode" in stored.attrs:
            return False
        is_text = stored.attrs.get("MATLAB_class") == b"char"
        # Those last two would be read from other files.
        return stored.dtype.kind in "biuf" and not (is_text or stored.external or stored.is_virtual)

    def load(name: str) -> Any:
        with h5py.File(path) as file:
            if not is_plain(file[name]):
                raise DataError(f"{name!r} is no plain matrix of numbers. Save it with -v7")
            return file[name][()].T

    with h5py.File(path) as file:
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        own = [name for name in own if not name.startswith("#")]
        return Archive({n: file[n].shape[::-1] if is_plain(file[n]) else () for n in own}, load)
