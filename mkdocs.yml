site_name: emgx
site_description: EMG pattern recognition experiments whose numbers can be trusted
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages open from a folder, with no server
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here:
      - index.md
      - first-run.md
      - own-recordings.md
      - contractions.md
      - tutorial.md
      - glossary.md
  - How to:
      - Evaluate:
          - splits.md
          - audit.md
          - sweep.md
          - smoothing.md
          - adaptation.md
          - targets.md
          - paper.md
          - studies.md
          - large-jobs.md
      - Put a model to work:
          - models.md
          - live.md
          - export.md
      - Program:
          - python.md
          - plugins.md
      - Gait:
          - browser.md
  - Reference:
      - commands.md
      - config.md
      - components.md
      - features.md
      - api.md
      - references.md
      - Input:
          - datasets.md
          - formats.md
          - binary-formats.md
      - Output:
          - metrics.md
          - warnings.md
          - results.md
          - report.md
  - Why it is so:
      - evaluation.md
      - statistics.md
      - recipe.md
      - gait.md
      - benchmarks.md
      - development.md

theme:
  name: material
  font: false  # the system's fonts: a page asks nothing of the network
  icon: {logo: material/pulse}
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey}
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.sections
    - navigation.tabs
extra_css: [style.css]
extra: {generator: false}

markdown_extensions:
  - admonition
  - pymdownx.details
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

hooks: [docs/tools/hooks.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
