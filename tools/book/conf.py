"""Sphinx's settings. Nothing is run, and no page asks anything of another host."""

project = html_title = "capteach"
author = "The capteach project"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinx-mathjax-offline",
]

myst_enable_extensions = ["dollarmath", "amsmath", "html_image"]
myst_heading_anchors = 2  # so that a link may name a section
nb_execution_mode = "off"
nb_ipywidgets_js: dict[str, str] = {}  # or pages with widgets would load two scripts from elsewhere

default_role = "py:obj"
autodoc_typehints = "none"
add_module_names = False
napoleon_use_ivar = True

html_theme = "sphinx_book_theme"
html_theme_options = {"navbar_persistent": [], "use_download_button": False}  # or there are two search boxes
html_show_copyright = html_copy_source = html_domain_indices = False
html_static_path, html_css_files = ["static"], ["book.css"]
