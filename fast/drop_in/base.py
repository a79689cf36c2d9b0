"""What the two classes share: scikit-learn's refusals, and each class's covariance."""

from typing import Any

from numpy.typing import ArrayLike, NDArray
from sklearn.utils.multiclass import check_classification_targets

from fast.estimator import inputs
from fast.estimator.state import Estimator
from fast.estimator.validation import encode
from fast.gaussian.arguments import check_shared
from fast.gaussian.shrinkage import estimated
from fast.samples.labelled import Labelled
from fast.samples.moments import Moments
from fast.samples.slabs import is_lazy


class DropIn(Estimator):
    """Only the fit is ours. Predictions are inherited, and read the public attributes."""

    solver: str
    shrinkage: float | str | None
    store_covariance: bool
    tol: float
    covariance_estimator: Any
    classes_: NDArray[Any]

    def _forget(self, *names: str) -> None:
        """Remove what an earlier fit set, and this one may not."""
        for name in vars(self).keys() & names:
            delattr(self, name)

    def _check_parameters(self, solvers: tuple[str, ...], refusal: str) -> None:
        """``refusal`` is the message for a covariance_estimator with the svd solver."""
        shrinkage, estimator = self.shrinkage, self.covariance_estimator
        check_shared(self, solvers, ("auto",))
        if self.solver == "svd" and shrinkage is not None:
            raise NotImplementedError("shrinkage not supported with 'svd' solver. Use 'eigen'.")
        if estimator is None:
            return
        if self.solver == "svd":
            raise ValueError(f"{refusal}. Use 'eigen'.")
        if shrinkage:
            raise ValueError(
                "covariance_estimator and shrinkage parameters are not None. Only one of the two "
                "can be set."
            )

    def _labelled(self, X: ArrayLike, y: ArrayLike) -> Labelled:
        """Return the samples, and set ``classes_``. A single class is let through."""
        samples, labels, resolution = inputs.chunk(self, X, y, reset=True)
        self.classes_, codes = encode(labels)
        if labels.dtype.kind == "O" and not all(isinstance(c, str) for c in self.classes_):
            check_classification_targets(labels)
        samples = inputs.local(self, samples) if is_lazy(samples) else samples
        return Labelled(samples, codes, None, resolution)

    def _classes(self, samples: Labelled) -> tuple[Moments, ...]:
        if self.covariance_estimator is not None:
            return estimated(self.covariance_estimator, samples)
        return samples.moments("kurtosis" if isinstance(self.shrinkage, str) else "separate")
