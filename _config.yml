title: eegrep
logo: book/static/logo.svg
author: the eegrep authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, book/extension, book/generated, book/labs, book/live, book/moved, book/practice, book/slides, "**/.ipynb_checkpoints", "notebooks/*.py", "notebooks/*/*.py"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: "off" # the site shows the stored runs; `make reproduce` renews them

parse:
  myst_enable_extensions: [dollarmath, colon_fence]

html:
  favicon: book/static/icon.svg
  extra_footer: "Text CC BY 4.0, code MIT. For teaching and research; not a medical device."

sphinx:
  recursive_update: true
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc]
  local_extensions: {eegrep_site.theme: book/extension}
  config:
    include_patterns: ["book/*", "book/classes/*", "notebooks/*.ipynb", "notebooks/*/*.ipynb"] # a re-run saved in the checkout is not a page
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    myst_heading_anchors: 3
    bibtex_default_style: plain
    html_static_path: [book/static]
    html_css_files: [type.css, chapter.css, front.css, access.css]
    html_js_files: [tables.js, moved.js, [place.js, {defer: defer}]]
    html_show_sourcelink: false
    html_theme_options:
      navbar_persistent: [] # with the default, the menu does not open on a phone
      logo: {alt_text: "eegrep: the front page"}
    nb_render_markdown_format: commonmark
    nb_merge_streams: true
