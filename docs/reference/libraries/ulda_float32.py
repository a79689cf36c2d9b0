# float32 holds these whole numbers exactly, so it should change next to no prediction.
import numpy as np
from ulda import ULDA

y = np.arange(60) % 3
X = np.random.default_rng(0).integers(20, size=(60, 4)) + 3.0 * y[:, None]
X = np.c_[X, X.sum(axis=1)]
new = X + np.array([0, 0, 0, 0, 1])  # A total that is off by one.
first, second = (ULDA().fit(X.astype(each), y).predict(new) for each in (np.float64, np.float32))
print((first != second).sum(), "of 60 predictions change")
