# Publishes the reports and lessons that `make` writes.
# In the repository's settings, under Pages, the source must be "GitHub Actions".
name: Publish the reports and lessons

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

# A newer run waits for the one before it, so that an old site never replaces a new one.
concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make
      - uses: actions/upload-pages-artifact@v3
        with:
          path: build/report

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
