# Of three one-hot columns, one adds nothing. It should be refused, or change nothing.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

y, moved = np.arange(60) % 3, []
for seed in range(40):  # Rounding decides which data is refused.
    random = np.random.default_rng(seed)
    X = np.c_[random.normal(size=(60, 3)) + y[:, None], np.eye(3)[random.integers(3, size=60)]]
    try:
        first, second = (LDA(solver="eigen").fit(A, y).predict_proba(A) for A in (X, X[:, :-1]))
    except np.linalg.LinAlgError:
        continue
    moved.append(abs(first - second).max())
print(f"{len(moved)} of 40 are fitted, and a probability moves by {max(moved):.2f}")
