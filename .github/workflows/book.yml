name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: book-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      # The runner comes with Chrome, which the browser tests find.
      - run: make test pdf
        env:
          REQUIRE_BROWSER: "1"
      - run: cp _build/book.pdf _build/html/
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: _build/html

  wheels:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "$(grep '^uv==' requirements.txt)"
      - run: python -m booktools.wheels

  other-versions:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: newest, python: "3.13" }
          - { name: lowest, python: "3.11" }
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      OMP_NUM_THREADS: "1"
      OPENBLAS_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: pip install "$(grep '^uv==' requirements.txt)"
      - run: python -m booktools.environments ${{ matrix.name }} -q -n auto --dist worksteal

  # The site goes to a branch, because Colab can open its notebooks only from a repository.
  publish:
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: site
          path: site
      - uses: peaceiris/actions-gh-pages@v4
        with:
          github_token: ${{ secrets.GITHUB_TOKEN }}
          publish_branch: gh-pages
          publish_dir: site
          force_orphan: true
