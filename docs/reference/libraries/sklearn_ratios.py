# Three classes have two discriminants, whose shares should sum to 1.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

X, y = np.random.default_rng(0).normal(size=(30, 6)), np.arange(30) % 3
model = LDA(solver="eigen", shrinkage="auto").fit(X, y)
print(f"the ratios sum to {model.explained_variance_ratio_.sum():.2f}")
