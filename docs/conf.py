"""Sphinx's settings. The pages are plain Markdown, and `site/` adds what a website needs."""

import sys
from pathlib import Path

import prngfp

sys.path.insert(0, str(Path(__file__).parent / "site"))

project = "prngfp"
release = prngfp.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sidebar", "api_entries"]

myst_heading_anchors = 4  # the anchors that GitHub makes, so one link serves both
smartquotes = False  # they would turn --flags into dashes
highlight_language = "python"

autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # many annotations name private types
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"prngfp {release}"
html_static_path = ["site/static"]
html_css_files = ["manual.css"]
html_show_copyright = False
