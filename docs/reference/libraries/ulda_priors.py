# The priors should be the shares of the classes: 0.14, 0.29 and 0.57.
import numpy as np
from ulda import ULDA

X, y = np.random.default_rng(0).normal(size=(42, 4)), np.repeat([0, 1, 2], [6, 12, 24])
model = ULDA().fit(X, y)
print("classes", np.asarray(model.classes_), "have the priors", np.round(model.priors_, 2))
