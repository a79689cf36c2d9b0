"""A Sphinx extension that fits the spec's plain text and the docstrings to the site."""

import dataclasses
import inspect
import re
import typing
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

import reference

FROM_THE_SPEC = ("reference/claims", "reference/contracts", "reference/errata")
LOWERED = r"\b(?:[A-Za-z]|[A-Z][a-z]+|eta|sigma|lambda|mu|kappa)_\w+"
RAISED = r"\^-?(?:\d+(?:/\d)?|[T+])"
MEMBERS = "   :members:\n   :undoc-members:\n"


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", raise_and_lower)
    app.connect("doctree-read", list_choices_once)
    app.connect("source-read", append_results)
    app.connect("autodoc-skip-member", leave_out)
    # After numpydoc.
    app.connect("autodoc-process-docstring", finish_docstring, priority=600)


def raise_and_lower(app: Sphinx, tree: nodes.document) -> None:
    """Typeset the spec's ``S_t^+``. The spec is plain text, since terminals show it too."""
    if app.env.docname not in FROM_THE_SPEC:
        return
    for text in list(tree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph):
            parts = enumerate(re.split(f"({LOWERED}|{RAISED})", text.astext()))
            text.parent.replace(text, [node for i, part in parts for node in _set(part, i % 2)])


def _set(part: str, is_symbol: int) -> list[nodes.Node]:
    if not is_symbol:
        return [nodes.Text(part)]
    if part.startswith("^"):
        return [nodes.superscript(text=part[1:])]
    letter, _, index = part.partition("_")
    return [nodes.Text(letter), nodes.subscript(text=index)]


def list_choices_once(_: Sphinx, tree: nodes.document) -> None:
    """sphinx-argparse lists an option's choices, also where its help does so already."""
    for description in tree.findall(nodes.description):
        for paragraph in description.children[:1]:
            choices = paragraph.astext().partition("Possible choices: ")[2]
            if choices and description.astext().count(choices) > 1:
                description.remove(paragraph)


def append_results(_: Sphinx, page: str, source: list[str]) -> None:
    """Describe the types that ``reference`` returns, and does not export."""
    if page == "reference/api":
        exported = [getattr(reference, name) for name in reference.__all__]
        types = {each for item in exported for each in _reached(item)} - {*exported}
        listed = "".join(
            f".. autoclass:: {each.__module__}::{each.__name__}()\n{MEMBERS}"
            for each in sorted(types, key=lambda each: each.__name__)
        )
        source[0] += f"\n```{{eval-rst}}\n{listed}```\n"


def _reached(item: Any) -> Iterator[type]:
    """Yield the result of a function or the fields of a class, and theirs."""
    if inspect.isfunction(item):
        hints = [inspect.signature(item).return_annotation]
    else:
        hints = [f.type for f in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    for hint in hints:
        for each in filter(_is_result, (hint, *typing.get_args(hint))):
            yield from (each, *_reached(each))


def _is_result(hint: Any) -> bool:
    return inspect.isclass(hint) and re.match(r"reference\.(cons|aud)", hint.__module__) is not None


def leave_out(_: Sphinx, what: str, name: str, *__: Any) -> bool | None:
    """Skip scikit-learn's routing methods, and the defaults that old pickles fall back on."""
    return True if re.fullmatch(r"set_\w+_request|resolution|dimen", name) else None


def finish_docstring(_: Sphinx, what: str, name: str, item: Any, __: Any, lines: list[str]) -> None:
    for i, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            # A name such as n_components_ is a fitted attribute, and no link.
            lines[i] = re.sub(
                r"(``.*?``|\*\*.*?\*\*)|(?<=[a-z])_(?=[),])", lambda m: m[1] or r"\_", line
            )
    if what == "function" and (result := next(_reached(item), None)):
        end = next((i for i, line in enumerate(lines) if i and not line), len(lines))
        lines[end:end] = [f"The result has the type :class:`~.{result.__name__}`."]
