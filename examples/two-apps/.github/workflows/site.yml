# Builds each app in a job of its own. All emit the same library file, even after a change that
# the committed state does not have yet.
name: Site
on: [push]

jobs:
  learn:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        app: [shop, blog]
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - run: npx webpack --config-name ${{ matrix.app }}
      - uses: actions/upload-artifact@v4
        with:
          name: state-${{ matrix.app }}
          path: core-library.json

  merge:
    needs: learn
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: state-*
          path: states
      - run: npx core-library merge states/*/core-library.json --out core-library.json
      - run: git diff --quiet core-library.json || echo '::warning::Commit the artifact "merged".'
      - uses: actions/upload-artifact@v4
        with:
          name: merged
          path: core-library.json

  build:
    needs: merge
    runs-on: ubuntu-latest
    strategy:
      matrix:
        app: [shop, blog]
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          name: merged
      - run: npx core-library check --config-name ${{ matrix.app }}
      - run: npx webpack --config-name ${{ matrix.app }}
        env:
          CORE_LIBRARY_MODE: manual
      - uses: actions/upload-artifact@v4
        with:
          name: dist-${{ matrix.app }}
          path: dist
