%YAML 1.1
---
# What `make` must recreate in a clean clone. No codechecker has certified it.
version: https://codecheck.org.uk/spec/config/1.0/
manifest:
  - file: build/claims.csv
    comment: a verdict for every printed result
  - file: build/provenance.json
    comment: commit, versions, parameters and checksums
  - file: build/report/index.html
    comment: the index of the reports and lessons
  - file: build/report/syllabus.html
    comment: the lessons as a course
  - file: build/report/claims.html
    comment: every claim with its verdict
  - file: build/report/fuzzy.html
    comment: the report on the fuzzy paper
  - file: build/report/cells.html
    comment: the report on the cells paper
  - file: build/report/dynamic.html
    comment: the report on the dynamic paper
  - file: build/report/rank.html
    comment: the report on the rank paper
  - file: build/report/workshop.html
    comment: the report on the workshop paper
  - file: build/notebooks/00_overview.ipynb
    comment: executed notebook
  - file: build/notebooks/01_fuzzy.ipynb
    comment: executed notebook
  - file: build/notebooks/02_cells.ipynb
    comment: executed notebook
  - file: build/notebooks/03_dynamic.ipynb
    comment: executed notebook
  - file: build/notebooks/04_rank.ipynb
    comment: executed notebook
  - file: build/notebooks/05_workshop.ipynb
    comment: executed notebook
  - file: build/notebooks/06_plant.ipynb
    comment: executed notebook
  - file: build/notebooks/07_review.ipynb
    comment: executed notebook
  - file: build/notebooks/08_compare.ipynb
    comment: executed notebook
  - file: build/notebooks/classics/1_planning.ipynb
    comment: executed notebook
  - file: build/notebooks/classics/2_layouts.ipynb
    comment: executed notebook
  - file: build/notebooks/classics/3_grouping.ipynb
    comment: executed notebook
  - file: figures/cells-matrices.svg
    comment: from the cells notebook
  - file: figures/cells-readings.svg
    comment: from the cells notebook
  - file: figures/cells-small.svg
    comment: from the cells notebook
  - file: figures/cells-summary.svg
    comment: from the cells notebook
  - file: figures/cells-sweep.svg
    comment: from the cells notebook
  - file: figures/cells-trade-off.svg
    comment: from the cells notebook
  - file: figures/dynamic-P17.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-P28.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-P9.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-closeness.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-exact.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-fronts.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-readings.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-search.svg
    comment: from the dynamic notebook
  - file: figures/dynamic-summary.svg
    comment: from the dynamic notebook
  - file: figures/fuzzy-control.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-honouring.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-inference.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-layouts.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-memberships.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-readings.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-steps.svg
    comment: from the fuzzy notebook
  - file: figures/fuzzy-summary.svg
    comment: from the fuzzy notebook
  - file: figures/plant-candidates.svg
    comment: from the plant notebook
  - file: figures/plant-cells.svg
    comment: from the plant notebook
  - file: figures/plant-chart.svg
    comment: from the plant notebook
  - file: figures/plant-floor.svg
    comment: from the plant notebook
  - file: figures/plant-today.svg
    comment: from the plant notebook
  - file: figures/rank-acceptability.svg
    comment: from the rank notebook
  - file: figures/rank-candidates.svg
    comment: from the rank notebook
  - file: figures/rank-exchange.svg
    comment: from the rank notebook
  - file: figures/rank-flows.svg
    comment: from the rank notebook
  - file: figures/rank-gaia.svg
    comment: from the rank notebook
  - file: figures/rank-outranking.svg
    comment: from the rank notebook
  - file: figures/rank-readings.svg
    comment: from the rank notebook
  - file: figures/rank-stability.svg
    comment: from the rank notebook
  - file: figures/rank-summary.svg
    comment: from the rank notebook
  - file: figures/workshop-gaps.svg
    comment: from the workshop notebook
  - file: figures/workshop-layouts.svg
    comment: from the workshop notebook
  - file: figures/workshop-misprints.svg
    comment: from the workshop notebook
  - file: figures/workshop-readings.svg
    comment: from the workshop notebook
  - file: figures/workshop-summary.svg
    comment: from the workshop notebook
