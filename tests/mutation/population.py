"""Every mutant of a file's functions, as text. The file itself is never changed."""

import ast
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import takewhile
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

from tests.mutation.operators import OPERATORS, is_exempt


def digest(*parts):
    return sha256(repr(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Function:
    """A function of a module, or a method of one of its classes."""

    path: Path
    name: str
    source: str
    """It compiles alone: a method comes under the first line of a class."""
    offset: int
    """What turns a line of ``source`` into one of the file."""

    @cached_property
    def statements(self):
        """Name the statement on each line, in a way that edits elsewhere leave as it is."""
        found = [node for node in ast.walk(ast.parse(self.source)) if isinstance(node, ast.stmt)]
        lines = self.source.splitlines()
        # The walk meets an inner statement after the outer one.
        return {
            line: digest(self.key, lines[node.lineno - 1].strip())
            for node in found
            for line in range(node.lineno, node.end_lineno + 1)
        }

    @cached_property
    def key(self):
        return digest(self.path.as_posix(), self.name)


@dataclass(frozen=True)
class Mutant:
    function: Function
    source: str
    line: int
    """The first line of the function's source that differs."""
    label: str
    """The function and that line, with the change as ``{old -> new}``. No other mutant has it."""

    @cached_property
    def key(self):
        return digest(self.function.key, self.function.source, self.source)

    @property
    def places(self):
        """The keys of its statement and of its function."""
        return self.function.statements[self.line], self.function.key

    @property
    def location(self):
        return f"{self.function.path}:{self.line + self.function.offset}"


def functions(path):
    text = path.read_text("utf-8")
    lines = text.splitlines(keepends=True)
    for top in ast.parse(text).body:
        is_class = isinstance(top, ast.ClassDef)
        head, prefix = (f"class {top.name}:\n", f"{top.name}.") if is_class else ("", "")
        for node in top.body if is_class else [top]:
            if isinstance(node, ast.FunctionDef):
                source = head + "".join(lines[node.lineno - 1 : node.end_lineno])
                yield Function(path, prefix + node.name, source, node.lineno - 1 - is_class)


def mutants(function):
    """Return the mutants of a function's body that differ from it and from each other."""
    wrapper = MetadataWrapper(cst.parse_module(function.source), unsafe_skip_copy=True)
    positions, definition = wrapper.resolve(PositionProvider), wrapper.module.body[0]
    definition = definition.body.body[0] if isinstance(definition, cst.ClassDef) else definition
    seen, labels, found = {ast.dump(ast.parse(function.source))}, Counter(), []
    for node in _walk(definition.body):
        for old, new in _changes(node):
            source = _replaced(function.source, positions[old], old, new)
            if (tree := ast.dump(ast.parse(source))) not in seen:
                seen.add(tree)
                line, change = _difference(function.source, source)
                labels[change] += 1
                repeat = f" #{labels[change]}" if labels[change] > 1 else ""
                label = f"{function.path.stem}.{function.name}: {change}{repeat}"
                found.append(Mutant(function, source, line, label))
    return found


def _difference(original, changed):
    """Return the first line that differs: its number, and its text with the change marked."""
    # A call that spans several lines comes back with another indentation.
    pairs = zip(
        *(map(str.strip, f"{text}\n".splitlines()) for text in (original, changed)), strict=False
    )
    line, pair = next((i, pair) for i, pair in enumerate(pairs, start=1) if pair[0] != pair[1])
    if pair[1] in map(str.strip, original.splitlines()[line : line + 1]):
        return line, f"{{{pair[0]} -> }}"
    old, new = (re.findall(r"[\w.]*\de-\d+|[\w.]+|[<>=!]=|\*\*|//|.", text) for text in pair)
    head = _shared(old, new)
    old, new = old[len(head) :], new[len(head) :]
    tail = _shared(old[::-1], new[::-1])[::-1]
    old, new = ("".join(words[: len(words) - len(tail)]) for words in (old, new))
    return line, f"{''.join(head)}{{{old} -> {new}}}{''.join(tail)}"


def _shared(old, new):
    return [a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False))]


def _walk(node):
    if not is_exempt(node):
        yield node
        for child in node.children:
            yield from _walk(child)


def _changes(node):
    for kinds, operator in OPERATORS:
        for new in operator(node) if isinstance(node, kinds) else ():
            yield (node.test, new.test) if isinstance(node, cst.If) else (node, new)


def _replaced(source, span, old, new):
    lines = source.splitlines(keepends=True)
    start, end = (sum(map(len, lines[: at.line - 1])) + at.column for at in (span.start, span.end))
    # A span leaves out the node's own brackets, so they stay where they are.
    if getattr(old, "lpar", None) and type(new) is type(old):
        new = new.with_changes(lpar=[], rpar=[])
    return source[:start] + cst.Module([]).code_for_node(new).strip() + source[end:]
