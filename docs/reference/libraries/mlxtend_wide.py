# With more features than samples, the projection should be real, or be refused.
import numpy as np
from mlxtend.feature_extraction import LinearDiscriminantAnalysis as LDA

draws = np.random.default_rng(0).normal(size=(20, 9, 30))
found = [LDA(2).fit(X, np.arange(9) % 3).transform(X) for X in draws]
print(sum(Z.imag.any() for Z in found), "of 20 projections are complex")
