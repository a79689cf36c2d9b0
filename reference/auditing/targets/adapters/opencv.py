"""OpenCV's Fisherfaces, with each sample as an image of one row."""

from typing import Any

import numpy as np


class Fisherfaces:
    WRAPS = "cv2.face:FisherFaceRecognizer"
    INSTALL = "pip install opencv-contrib-python-headless"

    @staticmethod
    def version() -> str:
        import cv2

        if not hasattr(cv2, "face"):
            raise ImportError("This build of OpenCV lacks the contrib modules.")
        return cv2.__version__

    def __init__(self, num_components: int = 0) -> None:
        self.num_components = num_components

    def fit(self, X: Any, y: Any) -> "Fisherfaces":
        import cv2

        classes, codes = np.unique(y, return_inverse=True)
        # Its default is k - 1, which an image always has pixels for, and a table may not.
        wanted = self.num_components or min(len(classes) - 1, X.shape[1])
        model = cv2.face.FisherFaceRecognizer.create(wanted)
        try:
            model.train(list(X[:, None, :]), codes.astype(np.int32))
        except cv2.error as error:  # OpenCV's only way to refuse.
            raise ValueError(str(error).partition("error: ")[2] or str(error)) from error
        self.scalings_, self.xbar_ = model.getEigenVectors(), model.getMean()
        return self

    def transform(self, X: Any) -> Any:
        return (X - self.xbar_) @ self.scalings_
