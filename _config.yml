# Launch buttons are added at build time, once the repository's address is known.
title: Janus particle swarming
author: the janus_lib contributors. An independent replication of arXiv:2504.16243
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, build, "notebooks/*.py", "**.ipynb_checkpoints", README.md]

execute:
  execute_notebooks: "off" # papermill has already done it

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

repository:
  url: ""
launch_buttons:
  binderhub_url: ""
html:
  home_page_in_navbar: true

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  local_extensions:
    book.tools.tidy_pages: .
  config:
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [exact-headings.js]
    html_context: { default_mode: auto }
    nb_code_prompt_show: Show the {type}
    nb_code_prompt_hide: Hide the {type}
    bibtex_reference_style: author_year
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    myst_heading_anchors: 2
    nb_render_markdown_format: myst
    nb_merge_streams: true
