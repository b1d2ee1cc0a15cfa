format: jb-book
root: notebooks/index
parts:
  - caption: The paper, replicated
    numbered: 1
    chapters:
      - file: notebooks/01-model
      - file: notebooks/02-methods
      - file: notebooks/03-annulus
      - file: notebooks/04-rim
      - file: notebooks/05-convergence
      - file: notebooks/06-phase-diagram
        sections:
          - file: notebooks/06b-regimes
      - file: notebooks/07-differences
      - file: notebooks/08-verdicts
        sections:
          - file: notebooks/08b-figures
      - file: notebooks/09-explorer
        sections:
          - file: notebooks/09b-lab
          - file: notebooks/09c-lab-in-python
  - caption: Past the paper (our own)
    numbered: 1
    chapters:
      - file: notebooks/10a-why-a-ring
        sections:
          - file: notebooks/10-true-annulus
      - file: notebooks/11-onset
      - file: notebooks/12-polygons
      - file: notebooks/13-size
        sections:
          - file: notebooks/13b-experiment
      - file: notebooks/14-turning
        sections:
          - file: notebooks/14b-short-sight
      - file: notebooks/15-rule
  - caption: Manual
    chapters:
      - file: book/manual/rerunning
      - file: book/manual/library
      - file: book/manual/sweeps
      - file: book/manual/command-line
      - file: book/manual/rings
      - file: book/manual/tracking
      - file: book/manual/fitting
      - file: book/manual/files
      - file: book/manual/limits
      - file: notebooks/speed
      - file: book/manual/sizes
      - file: book/manual/reference
      - file: book/manual/api
      - file: book/manual/changelog
      - file: book/manual/developing
      - file: book/manual/stored-results
      - file: book/manual/publishing
      - file: book/glossary
      - file: book/references
