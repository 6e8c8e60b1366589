title: eegrep
author: the eegrep authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, book/generated, "**/.ipynb_checkpoints", "notebooks/*.py"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: "off" # the site shows the stored runs; `make reproduce` renews them

parse:
  myst_enable_extensions: [dollarmath, colon_fence]

html:
  extra_footer: "Text CC BY 4.0, code MIT. For teaching and research; not a medical device."

sphinx:
  recursive_update: true
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc]
  config:
    include_patterns: ["book/*", "notebooks/*.ipynb"] # a re-run saved in the checkout is not a page
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    bibtex_default_style: plain
    html_static_path: [book/static]
    html_css_files: [book.css]
    html_show_search_summary: false # summaries are fetched, which fails without a server
    html_show_sourcelink: false
    html_theme_options:
      navbar_persistent: [] # with the default, the menu does not open on a phone
    nb_render_markdown_format: commonmark
    nb_merge_streams: true
