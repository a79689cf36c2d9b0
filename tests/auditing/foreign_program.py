"""A Gaussian classifier that knows only the manual's protocol. Its argument names a misdeed."""

import sys
from pathlib import Path

import numpy as np


def answer(misdeed, folder):
    def take(name):
        return np.fromfile(folder / name, "<f8")

    y = take("y").astype(int)
    X = take("X").reshape(len(y), -1)
    new, counts = take("new").reshape(-1, X.shape[1]), np.bincount(y)
    is_given = (folder / "options/priors").exists() and misdeed != "ignores-priors"
    priors = take("options/priors") if is_given else counts / len(y)
    centre = X.mean(axis=0)
    means = np.array([X[y == code].mean(axis=0) for code in range(len(counts))])
    _, s, Vt = np.linalg.svd((X - means[y]) / np.sqrt(len(y)), full_matrices=False)
    M = (means - centre) @ Vt.T / s
    weights = np.ones(len(counts)) if misdeed == "unweighted" else counts
    G = Vt.T / s @ np.linalg.svd(M * np.sqrt(weights)[:, None])[2][: len(counts) - 1].T
    logs = (new - centre) @ Vt.T / s @ M.T - (M**2).sum(axis=1) / 2 + np.log(priors)
    p = np.exp(logs - logs.max(axis=1, keepdims=True))
    results = {"G": G, "scores": (new - centre) @ G, "predicted": logs.argmax(axis=1)}
    results |= {"probabilities": p / p.sum(axis=1, keepdims=True), "priors": priors, "means": means}
    for name, value in results.items():
        np.asarray(value, "<f8").tofile(folder / name)


if __name__ == "__main__":
    while True:
        answer(sys.argv[1], Path(sys.argv[-1]))
        print("lda-oracle: next", flush=True)
        if not sys.stdin.readline():
            break
