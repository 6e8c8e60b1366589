name: Check and publish the book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: true

jobs:
  site: # from the stored runs, so it asks no data host for anything
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: make lint test
      - run: make book
        env:
          EEGREP_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      - name: Refuse to publish a site that would load Python from elsewhere
        run: ls _build/html/_static/pyodide-*/pyodide.mjs
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: launch
          path: _build/html/launch

  publish:
    if: github.ref == 'refs/heads/main'
    needs: site
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: launch
      - name: Put the notebooks that Colab and Binder open on the branch launch
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh auth setup-git
          git init --quiet --initial-branch launch
          git add .
          git -c user.name=github-actions -c user.email=github-actions@users.noreply.github.com \
            commit --quiet --message "Notebooks of $GITHUB_SHA"
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" launch
      - id: deploy
        uses: actions/deploy-pages@v5

  real-data: # every test, and each chapter again under nbval; the site does not wait for it
    runs-on: ubuntu-latest
    timeout-minutes: 75
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v6
        with:
          path: ~/.cache/eegrep/data
          key: recordings-3
      - name: Fetch the recordings
        run: |
          make .venv/.ready
          .venv/bin/eegrep fetch bonn
          .venv/bin/eegrep fetch chbmit_clips
          .venv/bin/eegrep fetch chbmit_montage
          .venv/bin/eegrep fetch siena_clips
          .venv/bin/eegrep fetch chbmit --excerpts
          .venv/bin/eegrep fetch chbmit --hours 1 # brings all the summaries
      - run: bash .ci/run
