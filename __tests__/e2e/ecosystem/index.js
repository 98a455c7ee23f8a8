/**
 * The cases of the ecosystem suite. Each has:
 *
 * - `packages` and `setup`, which name it.
 * - `bundles`: the kinds that it must get, of `js` and `css`. If one is missing, `because` says why.
 * - `config({ site, folder })`: what it adds to webpack's config. `folder` is `output.path`.
 * - `proof({ build, site, page, logged, style })`, which fails unless the package did its work. It
 *   runs on each page of both builds. `style(selector, property)` gives a computed value.
 *
 * And it may have:
 *
 * - `files`, which are written over those of `site.js`.
 * - `bundled`: texts that must be in a bundle, to show that a loader's output went there.
 * - `tags(build, page)`: the URLs that a template would write. Without it, a page is the build's
 *   HTML file if there is one, or else has the files of our manifest, or of webpack's entrypoint.
 *   `build.hasPlugin` tells the two builds apart.
 * - `deploy(build)`: what happens to the output before it is served.
 * - `visit({ tab, open, settle })`, in place of a plain `open()`.
 */
module.exports = ['loaders', 'minimizers', 'html', 'manifests', 'assets', 'runtime'].flatMap(
  (subject) => require(`./${subject}`),
);
