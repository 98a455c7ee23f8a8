const fs = require('node:fs');
const path = require('node:path');

/** Where Debian's packages are unpacked. Installing them would start a server on every address. */
const UNPACKED = path.join(__dirname, '../../node_modules/.cache/nginx');

const firstPresent = (files) => files.find((file) => file && fs.existsSync(file));

/** NGINX_PATH, else the unpacked one, else one on the PATH. */
const findNginx = () =>
  firstPresent([
    process.env.NGINX_PATH,
    path.join(UNPACKED, 'usr/sbin/nginx'),
    ...(process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, 'nginx')),
  ]);

/** A module loads only into the build that it came with. */
const findBrotliModule = () =>
  firstPresent([
    findNginx()?.startsWith(UNPACKED) &&
      path.join(UNPACKED, 'usr/lib/nginx/modules/ngx_http_brotli_filter_module.so'),
  ]);

module.exports = { UNPACKED, findBrotliModule, findNginx };
