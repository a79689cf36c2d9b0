# Three class means on a line give one column, which should have one name.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

y = np.repeat([0, 1, 2], 4)
X = np.tile([[1.0, 0], [-1, 0], [0, 1], [0, -1]], (3, 1)) + y[:, None]
model = LDA().fit(X, y)
print(len(model.get_feature_names_out()), "names for", model.transform(X).shape[1], "column")
