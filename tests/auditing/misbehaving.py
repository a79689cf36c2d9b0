"""Targets that go wrong on wide data, each in its own way, and are right on tall data."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from tests.mutants.textbook import TextbookULDA


class Unruly(TextbookULDA):
    def __init__(self, how="", record=None):
        self.how, self.record = how, record

    def fit(self, X, y):
        super().fit(X, y)
        if X.shape[1] > len(X):
            getattr(self, self.how)(X, y)
        return self

    def raises(self, X, y):
        raise KeyError("no such class")

    def interrupts(self, X, y):
        raise KeyboardInterrupt

    def exits(self, X, y):
        sys.exit(3)

    def quits(self, X, y):
        os._exit(7)

    def is_killed(self, X, y):
        os.kill(os.getpid(), signal.SIGKILL)

    def hangs(self, X, y):
        if self.record:
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            Path(self.record).write_text(f"{os.getpid()} {child.pid}")
        time.sleep(600)

    def hangs_in_c(self, X, y):
        Path(self.record).write_text(f"{os.getpid()}")
        ctypes.PyDLL(None).sleep(600)  # It keeps the interpreter's lock.

    def forks_and_dies(self, X, y):
        if not os.fork():
            time.sleep(600)
        os._exit(7)

    def forks_in_c_and_dies(self, X, y):
        if not ctypes.PyDLL(None).fork():
            ctypes.PyDLL(None).sleep(600)
        os._exit(7)

    def chatters(self, X, y):
        os.write(1, b"chatter\n")
        assert sys.stdin.read() == ""

    def centres_in_place(self, X, y):
        X -= self.xbar_

    def relabels_in_place(self, X, y):
        y += 1

    def reshapes_in_place(self, X, y):
        X.resize(X.shape[::-1], refcheck=False)

    def gives_complex(self, X, y):
        self.scalings_ = self.scalings_ * 1j

    def gives_nan(self, X, y):
        self.scalings_[0, 0] = np.nan

    def gives_a_vector(self, X, y):
        self.scalings_ = self.scalings_[:, 0]

    def gives_no_columns(self, X, y):
        self.scalings_ = self.scalings_[:, :0]

    def gives_zeros(self, X, y):
        self.scalings_ *= 0

    def gives_an_object(self, X, y):
        self.transform = lambda X: self

    def gives_text(self, X, y):
        self.transform = lambda X: np.full((len(X), 2), "a")


class ChangesItsInputLater(TextbookULDA):
    def fit(self, X, y):
        self.kept = X
        return super().fit(X, y)

    def transform(self, X):
        self.kept[0] = 0
        return super().transform(X)


def directions(X, y, stretch=1):
    return stretch * TextbookULDA().fit(X, y).scalings_


def one_direction(X, y):
    return directions(X, y)[:, 0]


def transposed(X, y):
    return directions(X, y).T


def single_precision(X, y):
    return directions(X, y).astype(np.float32)
