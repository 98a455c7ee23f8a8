const http = require('node:http');
const path = require('node:path');
const sirv = require('sirv');

const roots = ['dist', 'public'].map((name) => sirv(path.join(__dirname, name), { dev: true }));
const server = http.createServer((request, response) => {
  roots[0](request, response, () => roots[1](request, response));
});

server.on('error', (error) => {
  console.error(`Cannot serve the site: ${error.message}. Set PORT to a free port.`);
  process.exit(1);
});
server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1', () => {
  console.log(`The example site is at http://127.0.0.1:${server.address().port}/`);
});
