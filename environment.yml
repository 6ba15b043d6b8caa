# For conda and Binder: the same packages that `make` puts in .venv.
# They come from pip, because conda-forge does not have all of the versions in requirements.lock.
name: layoutlab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      # The compendium's own stack. A test keeps these versions in step with the lock file.
      - jupyterlab==4.7.0
      - numpy==2.4.6
      - pandas==3.1.2
      - scikit-fuzzy==0.5.0
      - matplotlib==3.11.2
      - papermill==2.7.0
      - nbval==0.11.0
      # The solvers, the tools for testing, everything that these need, and layoutlab itself.
      - --requirement requirements.lock
      - --editable .
