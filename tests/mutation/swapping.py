"""Putting other code into a function that is imported already, under whatever decorators."""

import ast
import gc
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType

REACHED = "__reached__"


class Swapper:
    def __init__(self, functions):
        files = {
            import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__")).__file__
            for path in {function.path for function in functions}
        }
        self._objects = {
            (Path(each.__code__.co_filename).resolve(), each.__code__.co_qualname): each
            for each in gc.get_objects()
            if type(each) is FunctionType and each.__code__.co_filename in files
        }

    def swap(self, function, source):
        """Give the function the body that ``source``, which is text or a tree, has for it."""
        target = self._object(function)
        code = compile(source, target.__code__.co_filename, "exec", dont_inherit=True)
        for name in function.name.split("."):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        target.__code__ = code

    @contextmanager
    def restoring(self):
        originals = {each: each.__code__ for each in self._objects.values()}
        try:
            yield
        finally:
            for each, code in originals.items():
                each.__code__ = code

    def watch(self, function, reached):
        """Have the function add itself, and each statement that it starts, to a set."""
        tree = ast.parse(function.source)
        definition = tree.body[0].body[0] if "." in function.name else tree.body[0]
        for node in list(ast.walk(definition)):
            for field in ("body", "orelse", "finalbody"):
                if isinstance(block := getattr(node, field, None), list):
                    block[:] = [part for each in block for part in (_probe(function, each), each)]
        self._object(function).__globals__[REACHED] = reached.update
        self.swap(function, tree)

    def _object(self, function):
        return self._objects[function.path.resolve(), function.name]


def _probe(function, statement):
    keys = function.key, function.statements[statement.lineno]
    return ast.parse(f"{REACHED}({keys!r})").body[0]
