"""The Gaussian classifiers as ONNX graphs. Importing this registers them with skl2onnx.

The graphs compute in float64 whatever they are given, since scores can reach 1e7. The runtime must
support that, as onnxruntime does. They have no ``transform``, so the model must end a pipeline.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from onnx import TensorProto
from skl2onnx import update_registered_converter
from skl2onnx.common.data_types import DoubleTensorType, FloatTensorType
from skl2onnx.common.shape_calculator import calculate_linear_classifier_output_shapes
from sklearn.utils.validation import check_is_fitted

from fast.drop_in.linear import LinearDiscriminantAnalysis
from fast.drop_in.quadratic import QuadraticDiscriminantAnalysis
from fast.export.graph import Graph
from fast.gaussian.lda import LDA
from fast.gaussian.qda import QDA
from fast.gaussian.whitening import Dense, Whitening

Scores = Callable[[Graph, Any, str], str]
"""Adds a model's log posteriors, up to a constant a row, for the samples of this name."""

OPTIONS = {
    "zipmap": [True, False, "columns"],
    "nocl": [True, False],
    "output_class_labels": [False, True],
    "raw_scores": [True, False],
}


def _by_coefficients(node: Graph, model: Any, X: str) -> str:
    coef, intercept = model.coef_, np.array(model.intercept_, dtype=np.float64, ndmin=1)
    if len(model.classes_) == 2:
        coef, intercept = np.vstack([0 * coef, coef]), np.append(0, intercept)
    # Infinite log odds, from a prior of zero, would turn the softmax into NaN.
    return node("Add", node("MatMul", X, coef.T), np.minimum(intercept, 1e300))


def _by_linear_rule(node: Graph, model: LDA, X: str) -> str:
    """Distances keep the digits that ``coef_`` loses to an offset, or to a far class."""
    if not (model._follows_its_rule() and model._rule.W.size):
        return _by_coefficients(node, model, X)
    rule = model._rule
    z = node("MatMul", node("Sub", X, rule.origin), rule.W)
    columns = [_squares(node, node("Sub", z, c), len(c)) for c in rule.centroids]
    return _from_distances(node, columns, rule.log_priors)


def _by_principal_axes(node: Graph, model: Any, X: str) -> str:
    columns, variances = [], np.asarray(model.scalings_, dtype=np.float64)
    for mean, R, s in zip(model.means_, model.rotations_, variances, strict=True):
        z = node("MatMul", node("Sub", X, mean), R / np.sqrt(s))
        columns.append(_squares(node, z, len(s)))
    with np.errstate(divide="ignore"):
        offsets = np.log(model.priors_) - np.log(variances).sum(axis=1) / 2
    return _from_distances(node, columns, offsets)


def _by_quadratic_rule(node: Graph, model: QDA, X: str) -> str:
    rule = model._rule
    means, offsets = rule.means, rule.log_priors.copy()
    columns = [node("MatMul", X, np.zeros((means.shape[1], 1)))] * len(means)
    if rule.span is not None and rule.whitenings:
        origin = means[rule.present[0]]
        X, means = node("MatMul", node("Sub", X, origin), rule.span), (means - origin) @ rule.span
    for code, each in zip(rule.present, rule.whitenings, strict=False):
        z = _whitened(node, node("Sub", X, means[code]), each)
        columns[code] = _squares(node, z, means.shape[1])
        offsets[code] -= each.log_determinant / 2
    return _from_distances(node, columns, offsets)


def _whitened(node: Graph, rows: str, S: Whitening) -> str:
    if isinstance(S, Dense):
        return node("MatMul", rows, S.S)
    z = node("Div", rows, S.ridge)
    return node("Sub", z, node("MatMul", node("MatMul", z, S.P.T), S.core.T @ S.P))


def _squares(node: Graph, z: str, width: int) -> str:
    """A product sums the rows in the same way in every operator set."""
    return node("MatMul", node("Mul", z, z), np.ones((width, 1)))


def _from_distances(node: Graph, squares: list[str], offsets: Any) -> str:
    return node("Add", node("Mul", node("Concat", *squares, axis=1), [-0.5]), offsets)


def _convert(scores_of: Scores, scope: Any, operator: Any, container: Any) -> None:
    node, model = Graph(scope, container), operator.raw_operator
    check_is_fitted(model)
    is_raw = container.get_options(model, {"raw_scores": False})["raw_scores"]
    if is_raw and scores_of is _by_linear_rule:
        scores_of = _by_coefficients
    label, output = operator.outputs
    scores = scores_of(
        node, model, node("Cast", operator.inputs[0].full_name, to=TensorProto.DOUBLE)
    )
    best = node("ArgMax", scores, axis=1, keepdims=0)
    node("Gather", node.labels(model.classes_), best, into=label.full_name)
    if not is_raw:
        scores = node("Softmax", scores, axis=1)
    elif len(model.classes_) == 2:  # skl2onnx expects minus and plus the log odds.
        scores = node("MatMul", scores, [[1, -1], [-1, 1]])
    is_double = isinstance(output.type, DoubleTensorType)
    kind = TensorProto.DOUBLE if is_double else TensorProto.FLOAT
    node("Cast", scores, to=kind, into=output.full_name)


def _shapes(operator: Any) -> None:
    calculate_linear_classifier_output_shapes(operator)
    output = operator.outputs[1]
    if not isinstance(output.type, DoubleTensorType):
        output.set_type(FloatTensorType(output.type.shape))


_SCORES: dict[type, Scores] = {
    LinearDiscriminantAnalysis: _by_coefficients,
    QuadraticDiscriminantAnalysis: _by_principal_axes,
    LDA: _by_linear_rule,
    QDA: _by_quadratic_rule,
}
for _class, _scores in _SCORES.items():
    update_registered_converter(
        _class, f"Fast{_class.__name__}", _shapes, partial(_convert, _scores), options=OPTIONS
    )
