"""A program in any language, driven through the files of one folder.

Numbers cross as little-endian float64, row after row, so nothing is rounded on the way. That holds
under ``--precision float32`` too. What the program prints is shown only with an error.
"""

import atexit
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from select import select
from shutil import rmtree
from tempfile import TemporaryFile, mkdtemp
from typing import Any, Self

import numpy as np

PROTOCOL = b"1"
WAITING = re.compile(rb"lda-oracle: next\s*\n")
"""A program that prints this line is kept running, and is sent a line for each later call."""
METHODS = {"transform": "scores", "predict": "predicted", "predict_proba": "probabilities"}
LISTS = {"eigenvalues": "eigenvalues_", "priors": "priors_", "ratios": "explained_variance_ratio_"}
ANSWERS = ("G", *METHODS.values())
RESULTS = (*ANSWERS, *LISTS, "means", "model", "refused", "protocol")
NUMBERS_AS_TEXT = re.compile(rb"[-+.,;\d\seE\[\]]{9,}")
"""Longer than one float64, whose eight bytes could look like this by chance."""
QUOTED = 200
"""So many characters from each end of a long message. Some languages put the cause first."""
SWEEP = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"


def scratch() -> Path:
    """Return a new folder that lasts as long as this process."""
    folder = mkdtemp(prefix="lda-oracle-")
    # It holds the user's data, and a process that is killed, as after a hang, removes nothing.
    sweeper = subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", SWEEP, folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )

    @atexit.register
    def remove() -> None:
        rmtree(folder, ignore_errors=True)
        with sweeper:
            sweeper.kill()

    return Path(folder)


class Runner:
    """One command line, its folder and, if the program waits for more, its process."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words, self._folder = words, scratch()
        self._process: Any = None
        self._printed = self._complaint = b""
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
        found = {path.name: path.read_bytes() for path in paths if path.is_file()}
        if (asked := found.get("protocol", PROTOCOL).strip()) != PROTOCOL:
            raise ChildProcessError(
                f"the program asks for protocol {_one_line(asked)}, and this release has only "
                f"{PROTOCOL.decode()}. Upgrade lda-oracle."
            )
        if not found.keys() & {*ANSWERS, "refused"}:
            names = {path.name for path in self._folder.iterdir()}
            others = sorted(names - {*given, "options", "protocol"})
            raise self._failure(
                f"wrote none of {', '.join(ANSWERS)} to the folder in its last argument"
                + f", only {', '.join(others)}" * bool(others)
            )
        return found

    def _failure(self, what: str) -> ChildProcessError:
        said = _one_line(self._complaint) or _one_line(self._printed)
        if len(said) > 2 * QUOTED:
            said = f"{said[:QUOTED]} ... {said[-QUOTED:]}"
        return ChildProcessError(f"the program {what}{said and ': '}{said}")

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
        self._printed = self._complaint = b""
        for piece in _output(self._process):
            self._printed, is_waiting = WAITING.subn(b"", self._printed[-4096:] + piece)
            if is_waiting:
                return True
        code = self._process.wait()
        self._errors.seek(0)
        self._complaint = self._errors.read()
        self._end()
        if code:
            how = f"exit code {code}" if code > 0 else f"signal {-code} ({signal.strsignal(-code)})"
            raise self._failure(f"ended with {how}")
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


def _output(process: Any) -> Iterator[bytes]:
    """Yield what a process prints until it ends. A daemon that it started can keep the pipe."""
    while True:
        has_ended = process.poll() is not None
        # Windows cannot select a pipe.
        if os.name == "nt" or select([process.stdout], [], [], 0 if has_ended else 0.1)[0]:
            if not (piece := os.read(process.stdout.fileno(), 1 << 16)):
                return
            yield piece
        elif has_ended:
            return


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
        if name == "probabilities" and _sums_to_one_only_by_columns(values):
            raise ChildProcessError(f"the file {name} is column after column, not row after row")
        if name != "predicted":
            return values
        if values.shape[1] != 1 or np.isnan(values).any():
            return np.full(len(X), None)  # R's NA, for one, is none of the classes.
        if len(others := np.setdiff1d(values, range(len(self.classes_)))):
            raise ChildProcessError(
                f"the file {name} holds {others[0]:g}, and the classes are 0 to "
                f"{len(self.classes_) - 1} as little-endian float64"
            )
        return self.classes_[values[:, 0].astype(int)]

    def _results(self, X: Any) -> dict[str, bytes]:
        new = _packed(X)
        if self._last is None or self._last[0] != new:
            runner = _runner(self.command(), os.getpid(), Path.cwd())
            self._last = new, runner.exchange({**self._given, "new": new})
        found = self._last[1]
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
    if NUMBERS_AS_TEXT.fullmatch(found[name]):
        raise ChildProcessError(f"the file {name} is text, not the raw bytes of float64")
    if len(found[name]) % (8 * rows):
        size = f"{len(found[name])} bytes"
        raise ChildProcessError(f"the file {name} has {size}, which is not {rows} rows of float64")
    return np.frombuffer(found[name], "<f8").astype(float).reshape(rows, -1)


def _sums_to_one_only_by_columns(values: Any) -> bool:
    with np.errstate(all="ignore"):
        by_rows, by_columns = values.sum(axis=1), values.reshape(values.shape[::-1]).sum(axis=0)
        return bool(abs(by_rows - 1).max() > 1e-2 and abs(by_columns - 1).max() < 1e-5)


def _one_line(text: bytes) -> str:
    return " ".join(text.decode(errors="replace").split())
