// Lets unit tests load lib/ as it is, with no build. The type checker runs apart.
const { transformSync } = require('esbuild');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    loader: 'ts',
    format: 'cjs',
    target: 'es2023',
    sourcemap: 'inline',
  });
