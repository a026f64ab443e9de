title: Cohort Intelligence, step by step
author: The cohortlib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns:
  [.venv, .pytest_cache, node_modules, _build, tests, data, cohortlib, README.md, contents.ipynb]
execute: {execute_notebooks: force, timeout: 300}
parse: {myst_enable_extensions: [colon_fence, deflist, dollarmath, linkify]}
bibtex_bibfiles: [book/refs.bib]
# The address from which the book can be cloned. A build on GitHub finds it by itself.
repository: {url: ""}
# `baseurl` is the address of the site, for the links in downloaded notebooks. A build that knows
# its repository on GitHub assumes GitHub Pages.
html: {use_issues_button: false, baseurl: ""}
launch_buttons: {binderhub_url: "", colab_url: ""}
sphinx:
  extra_extensions:
    [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx-mathjax-offline, cohortbook.publish.sphinx]
  config:
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css, classroom.css, live.css]
    nb_ipywidgets_js: {}
    nb_render_markdown_format: myst
    nb_execution_show_tb: true
    nb_merge_streams: true
    myst_url_schemes: [http, https, mailto, figure]
    myst_heading_anchors: 3
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: literal
    napoleon_custom_sections: [[Attributes, params_style]]
