"""A program in any language, driven through the files of one folder.

Numbers cross as little-endian float64, row after row, so nothing is rounded on the way.
"""

import atexit
import os
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryFile, mkdtemp
from typing import Any, Self

import numpy as np

PROTOCOL = b"1"
WAITING = b"lda-oracle: next"
"""A program that prints this line is kept running, and is sent a line for each later call."""
METHODS = {"transform": "scores", "predict": "predicted", "predict_proba": "probabilities"}
LISTS = {"eigenvalues": "eigenvalues_", "priors": "priors_", "ratios": "explained_variance_ratio_"}
RESULTS = ("G", "means", "model", "refused", "protocol", *LISTS, *METHODS.values())


def scratch() -> Path:
    """Return a new folder that lasts as long as this process."""
    folder = mkdtemp(prefix="lda-oracle-")
    atexit.register(rmtree, folder, ignore_errors=True)
    return Path(folder)


class Runner:
    """One command line, its folder and, if the program waits for more, its process."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words, self._folder = words, scratch()
        self._process: Any = None
        atexit.register(self._end)

    def exchange(self, given: Mapping[str, bytes]) -> dict[str, bytes]:
        """Return the files that the program makes of these."""
        for old in self._folder.iterdir():
            rmtree(old) if old.is_dir() else old.unlink()
        (self._folder / "options").mkdir()
        for name, content in {**given, "protocol": PROTOCOL}.items():
            (self._folder / name).write_bytes(content)
        try:
            if not (self._process and self._resume()):
                self._start()
        except BaseException:
            self._end()  # Its answer must not be taken for that of the next call.
            raise
        paths = (self._folder / name for name in RESULTS)
        return {path.name: path.read_bytes() for path in paths if path.is_file()}

    def _start(self) -> None:
        self._errors = TemporaryFile()  # noqa: SIM115
        pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._errors}
        try:
            self._process = subprocess.Popen([*self._words, self._folder], **pipes)
        except OSError:
            self._errors.close()
            raise
        self._is_waiting()

    def _resume(self) -> bool:
        with suppress(BrokenPipeError):
            os.write(self._process.stdin.fileno(), b"\n")
        return self._is_waiting()

    def _is_waiting(self) -> bool:
        """Wait until the program has answered, and say whether it lives on."""
        if any(line.rstrip().endswith(WAITING) for line in self._process.stdout):
            return True
        code = self._process.wait()
        self._errors.seek(0)
        said = _one_line(self._errors.read())
        self._end()
        if code:
            how = f"exit code {code}" if code > 0 else f"signal {-code}"
            raise ChildProcessError(f"the program ended with {how}{said and ': '}{said}")
        return False

    def _end(self) -> None:
        process, self._process = self._process, None
        if process:
            with self._errors, process, suppress(subprocess.TimeoutExpired):
                process.stdin.close()
                try:
                    process.wait(1)
                finally:
                    process.kill()


@cache
def _runner(words: tuple[str, ...], *_process_and_folder: object) -> Runner:
    return Runner(words)


class Program:
    """Has the methods and attributes for which the program writes a file."""

    def __init__(self, words: Sequence[str] = (), /, **options: Any) -> None:
        self._words, self._options = tuple(words), options
        self._offered: set[str] = set()
        self._option_files()

    def command(self) -> tuple[str, ...]:
        return self._words

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return dict(self._options)

    def set_params(self, **options: Any) -> Self:
        self._options.update(options)
        return self

    def fit(self, X: Any, y: Any) -> Self:
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        X = np.asarray(X, float)
        self.classes_, codes = np.unique(y, return_inverse=True)
        self._given = {"X": _packed(X), "y": _packed(codes), **self._option_files()}
        self._last: tuple[bytes, dict[str, bytes]] | None = None
        # Two samples are enough to learn which methods there are.
        found = self._results(X[:2])
        self._offered = {method for method, name in METHODS.items() if name in found}
        if not self._offered and "G" not in found:
            raise ChildProcessError(f"the program wrote none of G, {', '.join(METHODS.values())}")
        if "model" in found:
            self._given["model"] = found["model"]
        for name in LISTS.keys() & found:
            setattr(self, LISTS[name], _unpacked(found, name, 1)[0])
        if "means" in found:
            self.means_ = _unpacked(found, "means", len(self.classes_))
        if "G" in found:
            self.scalings_ = _unpacked(found, "G", X.shape[1])
        return self

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_offered", ()):
            return partial(self._apply, METHODS[name])
        if name == "transform" and "scalings_" in vars(self):
            # This product is ours, so its overflow must not count against the program.
            return lambda X: np.nan_to_num(np.asarray(X, float) @ self.scalings_)
        if name == "has_own_transform" and not vars(self).get("_offered"):
            return False
        if name in vars(self).get("_options", ()):
            return self._options[name]
        cause = f"the program wrote no file {METHODS[name]}" if name in METHODS else name
        raise AttributeError(cause)

    def _apply(self, name: str, X: Any) -> Any:
        values = _unpacked(self._results(X), name, len(X))
        if name != "predicted":
            return values
        if values.shape[1] != 1 or not np.isin(values, range(len(self.classes_))).all():
            return np.full(len(X), None)  # R's NA, for one, is none of the classes.
        return self.classes_[values[:, 0].astype(int)]

    def _results(self, X: Any) -> dict[str, bytes]:
        new = _packed(X)
        if self._last is None or self._last[0] != new:
            runner = _runner(self.command(), os.getpid(), Path.cwd())
            self._last = new, runner.exchange({**self._given, "new": new})
        found = self._last[1]
        if (asked := found.get("protocol", PROTOCOL).strip()) != PROTOCOL:
            raise ChildProcessError(
                f"the program asks for protocol {_one_line(asked)}, and this release has only "
                f"{PROTOCOL.decode()}. Upgrade lda-oracle."
            )
        if "refused" in found:
            raise ValueError(_one_line(found["refused"]))
        return found

    def _option_files(self) -> dict[str, bytes]:
        return {
            f"options/{name}": value.encode() if isinstance(value, str) else _packed(value)
            for name, value in self._options.items()
            if value is not None
        }


def _packed(values: Any) -> bytes:
    return np.asarray(values, "<f8").tobytes()


def _unpacked(found: Mapping[str, bytes], name: str, rows: int) -> Any:
    if name not in found:
        raise ChildProcessError(f"the program wrote no file {name}")
    if len(found[name]) % (8 * rows):
        size = f"{len(found[name])} bytes"
        raise ChildProcessError(f"the file {name} has {size}, which is not {rows} rows of float64")
    return np.frombuffer(found[name], "<f8").astype(float).reshape(rows, -1)


def _one_line(text: bytes) -> str:
    return " ".join(text.decode(errors="replace").split())
