# For conda and Binder: the same packages that `make` puts in .venv.
name: layoutlab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
