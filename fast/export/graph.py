"""Writing ONNX nodes as formulas. An operand is a tensor's name, or a constant."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from onnx import TensorProto


@dataclass(frozen=True)
class Graph:
    scope: Any
    container: Any

    def __call__(self, kind: str, *operands: Any, into: str = "", **attributes: Any) -> str:
        """Add a node, and return its result's name."""
        names = [each if isinstance(each, str) else self._double(each) for each in operands]
        result = into or self.scope.get_unique_variable_name(kind.lower())
        name = self.scope.get_unique_operator_name(kind)
        self.container.add_node(kind, names, [result], name=name, **attributes)
        return result

    def labels(self, classes: Any) -> str:
        if all(isinstance(label, str) for label in classes):
            return self._constant(TensorProto.STRING, [len(classes)], [c.encode() for c in classes])
        return self._constant(TensorProto.INT64, [len(classes)], list(map(int, classes)))

    def _double(self, values: Any) -> str:
        array = np.asarray(values, dtype=np.float64)
        return self._constant(TensorProto.DOUBLE, list(array.shape), array.ravel())

    def _constant(self, kind: int, shape: list[int], content: Any) -> str:
        name = self.scope.get_unique_variable_name("constant")
        self.container.add_initializer(name, kind, shape, content)
        return name
