# The units of the features should not change how well the two directions separate the classes.
import cv2
import numpy as np
from sklearn.datasets import load_iris

X, y = load_iris(return_X_y=True)
for data in (X, X * [1e7, 1, 1e-2, 1e-2]):
    model = cv2.face.FisherFaceRecognizer.create()
    model.train(list(data[:, None, :]), y.astype(np.int32))
    Z = (data @ model.getEigenVectors()).T.reshape(2, 3, 50)
    print("the classes explain", (Z.mean(axis=2).var(axis=1) / Z.var(axis=(1, 2))).round(2))
