"""Sphinx settings of the book. ``make book`` gathers its pages first; see tools/book.py."""

project = html_title = "Numerical linear algebra"
author = "the nla-course contributors"
copyright = "2026, the nla-course contributors; MIT licence"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
extensions += ["sphinx.ext.githubpages", "tools.site.formulas"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_render_markdown_format = "myst"
nb_execution_mode = "off"  # the committed outputs are the tested ones

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_default_options = {"members": True}
napoleon_custom_sections = [("Attributes", "params_style")]  # their types are not cross-references

html_theme = "sphinx_book_theme"
html_theme_options = {
    "back_to_top_button": False,  # on a phone it covers the text
    "use_download_button": False,
    "use_fullscreen_button": False,
    "navbar_persistent": [],  # the sidebar has a search button already
}
html_static_path = ["static"]
html_css_files = ["course.css", "live.css", "handles.css"]
# Plain scripts and not modules, which a browser refuses to load from file://.
_scripts = ["page.js", "exercises.js", "frames.js", "handles.js", "explorer.js"]
html_js_files = [(name, {"defer": "defer"}) for name in _scripts]
html_copy_source = html_use_index = False
