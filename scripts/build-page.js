// Bundles the report's page with its libraries, so that users need not install them.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');

const root = path.join(__dirname, '..');
const { metafile } = esbuild.buildSync({
  absWorkingDir: root,
  entryPoints: ['lib/report/client/index.tsx', 'lib/report/client/index.css'],
  outdir: 'dist/report/client',
  bundle: true,
  minify: true,
  target: 'es2022',
  metafile: true,
});

// Their licences ask that every copy has their text, and each report is a copy.
const packages = Object.keys(metafile.inputs).flatMap(
  (file) => /^(.*node_modules\/(@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
);
const licences = [...new Set(packages)].map(
  (folder) =>
    `${path.basename(folder)}\n\n${fs.readFileSync(path.join(root, folder, 'LICENSE'), 'utf8')}`,
);
fs.appendFileSync(
  path.join(root, 'dist/report/client/index.js'),
  `/*!\n${licences.join('\n').replaceAll('\r', '')}*/\n`,
);
