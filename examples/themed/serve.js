const path = require('node:path');
const { tags } = require('core-library-webpack-plugin/server');
const { createServer } = require('./server');

const folder = path.join(__dirname, 'dist');
const manifest = require(path.join(folder, 'core-library.manifest.json'));
const server = createServer(folder, (page, { theme, locale }) =>
  tags(manifest, page, { theme, locale }),
);

server.on('error', (error) => {
  console.error(`Cannot serve the site: ${error.message}. Set PORT to a free port.`);
  process.exit(1);
});
server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  console.log(`The themed example is at http://127.0.0.1:${server.address().port}/`);
});
