# A constant column, or one that is the sum of the others, should leave the projection as good.
import cv2
import numpy as np
from sklearn.datasets import load_iris

X, y = load_iris(return_X_y=True)
changes = {"plain": X, "constant": np.c_[X, np.ones(150)], "total": np.c_[X, X.sum(axis=1)]}
for name, data in changes.items():
    model = cv2.face.FisherFaceRecognizer.create()
    model.train(list(data[:, None, :]), y.astype(np.int32))
    z = (data @ model.getEigenVectors())[:, 0].reshape(3, 50)
    share = f"the classes explain {z.mean(axis=1).var() / z.var():.0%} of" if z.var() else "no"
    print(f"{name}: {share} variance in the first column")
