const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { buffer } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const { findNginx } = require('./find-nginx');
const { BIN } = require('./project');
const { temporaryFolder } = require('./site');

let stops = [];

async function stopServers() {
  await Promise.all(stops.map((stop) => stop()));
  stops = [];
}

/** Sends the path and the headers as they are, and leaves the body encoded. */
async function request(address, url, headers = {}, method = 'GET') {
  const sent = http.request({ ...address, path: url, headers, method, agent: false }).end();
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

const serverAt = (address) => ({ address, get: (...args) => request(address, ...args) });

/** Runs a Node handler on loopback until the test ends. */
async function listen(handler) {
  const server = http.createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { ...serverAt({ host: '127.0.0.1', port }), origin: `http://127.0.0.1:${port}` };
}

/**
 * A proxy for a browser to talk to. `exchanges` has what went over the wire.
 * A URL that ends in `probe` is answered with the dictionary that the browser offered for it.
 */
async function wiretap(server, rewrite = (url) => url) {
  const exchanges = [];
  const proxy = await listen(async ({ url, headers }, response) => {
    if (url.endsWith('probe')) {
      response.writeHead(200, { 'Access-Control-Allow-Origin': '*', 'Cache-Control': 'no-store' });
      return response.end(headers['available-dictionary']);
    }
    const answer = await server.get(rewrite(url), headers);
    exchanges.push({ url, asked: headers, ...answer });
    // nginx leaves a page's caching to the site.
    if (url.endsWith('.html')) answer.headers['cache-control'] = 'no-store';
    response.writeHead(answer.status, answer.headers).end(answer.body);
  });
  return { ...proxy, exchanges };
}

/** `block` gets the line that includes the printed config, and returns a server block's content. */
async function startNginx(block, { flags = [], main = '' } = {}) {
  const folder = temporaryFolder();
  const at = (name) => path.join(folder, name);
  const printed = execFileSync(process.execPath, [BIN, 'server-config', 'nginx', ...flags]);
  fs.writeFileSync(at('patches.conf'), printed);
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  fs.writeFileSync(
    at('nginx.conf'),
    `${main}
     daemon off; master_process off; pid ${at('pid')}; error_log stderr warn;
     events {}
     http {
       access_log off;
       ${temporaries.map((name) => `${name}_temp_path ${at(name)};`).join(' ')}
       types { text/html html; text/css css; application/javascript js; }
       server { listen unix:${at('socket')}; ${block(`include ${at('patches.conf')};`)} }
     }`,
  );

  const nginx = spawn(findNginx(), ['-p', folder, '-c', at('nginx.conf')]);
  const closed = once(nginx, 'close');
  let complaints = '';
  nginx.stderr.on('data', (text) => (complaints += text));
  stops.push(() => (nginx.kill(), closed));
  while (!fs.existsSync(at('pid'))) {
    if (nginx.exitCode !== null) throw new Error((await closed, complaints));
    await sleep(10);
  }
  return { ...serverAt({ socketPath: at('socket') }), complaints: () => complaints };
}

module.exports = { listen, startNginx, stopServers, wiretap };
