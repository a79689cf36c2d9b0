"""How Sphinx builds the manual: ``make site``."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "lda-oracle"
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "sphinxarg.ext",
    "typesetting",
]
html_theme = "furo"
html_show_copyright = html_copy_source = False
# Two hyphens start an option.
smartquotes = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

autodoc_typehints = "none"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"
