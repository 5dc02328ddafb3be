title: Comparing Simulated Systems
author: the simcmp contributors
copyright: "2026"
exclude_patterns: [".*", build, dist, benchmarks, exercises, notebooks, simcmp, tests]

repository:
  # The one setting behind the Binder and Colab buttons. Left empty, the git remote gives it.
  url: ""
  branch: main

execute:
  # booktools runs the notebooks instead: side by side, with a cache that knows about simcmp.
  execute_notebooks: "off"
  stderr_output: warn

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_toc: false
  favicon: _static/favicon.svg

launch_buttons:
  binderhub_url: ""
  notebook_interface: jupyterlab

latex:
  use_jupyterbook_latex: false

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_multitoc_numbering
    - sphinx_proof
    - sphinxcontrib.bibtex
  local_extensions:
    booktools.extension: .
  config:
    project: Comparing Simulated Systems
    language: en
    include_patterns: [index.*, chapters/*]
    html_copy_source: false
    html_show_copyright: false
    html_use_index: false
    html_domain_indices: false
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
      pygments_light_style: github-light-high-contrast
      pygments_dark_style: github-dark-high-contrast
    html_context:
      default_mode: auto
    myst_heading_anchors: 3
    numfig_format:
      figure: Figure %s
    autodoc_typehints: none
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    bibtex_default_style: plain
    bibtex_reference_style: author_year_round
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
