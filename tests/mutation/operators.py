"""The small changes: mutmut's operators, and a few for numerical code."""

import libcst as cst
from libcst import matchers
from mutmut.mutation import mutators

OPPOSITES = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("any", "all")]
SWAPPED = dict(OPPOSITES) | {second: first for first, second in OPPOSITES}
UNWRAPPED = {"abs", "sqrt", "square"}
EXTREMES = {"worst", "min", "max"}


def opposite(node):
    if node.value in SWAPPED:
        yield node.with_changes(value=SWAPPED[node.value])


def unwrapped(node):
    if _called(node) in UNWRAPPED and len(node.args) == 1 and "linalg.sqrt" not in _dotted(node):
        yield node.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def dropped_term(node):
    """Leave one argument out of a largest or a smallest."""
    if _called(node) not in EXTREMES or len(node.args) < 2 or any(a.keyword for a in node.args):
        return
    for i in range(len(node.args)):
        rest = [*node.args[:i], *node.args[i + 1 :]]
        if len(rest) == 1 and not rest[0].star and _called(node) != "worst":
            yield rest[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])
        else:
            yield node.with_changes(args=rest)


def dropped_call(node):
    if isinstance(node.value, cst.Call):
        yield cst.Pass()


def dropped_store(node):
    if isinstance(node, cst.AugAssign) or isinstance(node.targets[0].target, cst.Subscript):
        yield cst.Pass()


def dropped_guard(node):
    yield node.with_changes(test=cst.Name("False"))


# mutmut's other operators put None in an expression's place, which all but always crashes, or edit
# the text of a message.
OPERATORS = [
    (cst.BaseNumber, mutators.operator_number),
    (cst.Name, mutators.operator_name),
    (cst.UnaryOperation, mutators.operator_remove_unary_ops),
    ((cst.BaseCompOp, cst.Break, cst.Continue), mutators.operator_keywords),
    (
        (cst.BinaryOperation, cst.UnaryOperation, cst.BooleanOperation, cst.ComparisonTarget),
        mutators.operator_swap_op,
    ),
    (cst.AugAssign, mutators.operator_swap_op),
    (cst.IfExp, mutators.operator_if_exp),
    (cst.Name, opposite),
    (cst.Call, unwrapped),
    (cst.Call, dropped_term),
    (cst.Expr, dropped_call),
    ((cst.Assign, cst.AugAssign), dropped_store),
    (cst.If, dropped_guard),
]

_HINTS = matchers.Name(matchers.MatchRegex("check_finite|overwrite_.|strict"))


def is_exempt(node):
    """Whether a node is an annotation, or an argument that only allows a copy or a test."""
    if isinstance(node, cst.Arg):
        return node.keyword is not None and matchers.matches(node.keyword, _HINTS)
    return isinstance(node, cst.Annotation)


def _dotted(call):
    return cst.Module([]).code_for_node(call.func)


def _called(call):
    return getattr(getattr(call.func, "attr", call.func), "value", None)
