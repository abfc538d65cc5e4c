title: sixdma
author: The sixdma developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, node_modules]

execute:
  execute_notebooks: "off" # papermill runs them: see book/build.py

parse:
  myst_enable_extensions: [dollarmath]

html:
  use_download_button: true

sphinx:
  config:
    # Listed in full to leave out Thebe, which loads from the network.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.viewcode
      - sphinxcontrib.bibtex
      - book.extension
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_default_options: { ignore-module-all: true } # it also lists the old names
    bibtex_bibfiles: [book/references.bib]
    bibtex_default_style: plain
    bibtex_reference_style: round_author_year # see book/citations.py
    numfig_format: { figure: "Illustration %s." } # "Figure 4" is always the paper's
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_output_stderr: warn
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    copybutton_prompt_text: '>>> |\.\.\. '
    copybutton_prompt_is_regexp: true
    # A fixed size: MathJax cannot measure the text around a formula that is folded away.
    mathjax3_config: { chtml: { matchFontHeight: false, scale: 1.12 } }
    html_title: sixdma
    html_context: { default_mode: auto }
    html_css_files: [book.css]
    html_static_path: [book/static]
    html_favicon: book/static/icon.svg
    mathjax_path: vendor/mathjax/tex-chtml.js
    nb_ipywidgets_js: {} # the widgets need no manager: see book/stills.py
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      use_download_button: true
      use_fullscreen_button: false
      back_to_top_button: false # it would cover a widget's picture
      logo: { text: sixdma }
      extra_footer: An independent companion to the paper, not the work of its authors.
