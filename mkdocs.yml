site_name: piggynav
strict: true
use_directory_urls: false  # so that the site opens from the disk
theme: {name: readthedocs, highlightjs: false}
extra_css: [tables.css]
exclude_docs: "*.py"
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
hooks: [docs/from_the_code.py]
markdown_extensions:
  - toc: {slugify: !!python/name:markdown.extensions.toc.slugify_unicode ""}  # the anchors that GitHub makes
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: null
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How to:
      - What is the best service for a size or a budget?: how-to/best-service.md
      - What does each further sum buy?: how-to/front.md
      - What if I need a satellite in view, and not a fix?: how-to/in-view.md
      - How do I keep a design, or deploy one of my own?: how-to/keep-a-design.md
      - How do I replace satellites that are lost?: how-to/replenish.md
      - What if a launch slips or fails?: how-to/launch-risk.md
      - When does service begin, and what would sooner cost?: how-to/start-of-service.md
      - What is paid in each year?: how-to/costs-by-year.md
      - How does the cost move with a setting?: how-to/trades.md
      - How would another constellation serve my sites?: how-to/evaluate.md
      - How do I run on a cluster?: cluster.md
  - Reference:
      - Glossary: glossary.md
      - Settings: settings.md
      - Input files: inputs.md
      - The mission: mission.md
      - Failures: failures.md
      - Service: service.md
      - Launches and prices: rides.md
      - Electric propulsion: electric.md
      - The search: search.md
      - Deployment: deployment.md
      - Verification: verification.md
      - Physics: physics.md
      - The report: report.md
      - Exports: exports.md
      - Stored results: stored-results.md
      - Commands and Python: api.md
      - Python signatures: signatures.md
      - The paper: paper.md
      - Results: results.md
      - Performance: performance.md
      - Architecture: architecture.md
      - Changelog: changelog.md
