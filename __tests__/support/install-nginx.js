// Gives the tests Debian's nginx. Where there is none to be had, its tests are skipped, except in CI.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { UNPACKED, findBrotliModule, findNginx } = require('./find-nginx');

const DOWNLOAD = 'apt-get download -qq nginx libnginx-mod-http-brotli-filter';

if (!process.env.NGINX_PATH && !findBrotliModule() && fs.existsSync('/etc/debian_version')) {
  fs.mkdirSync(UNPACKED, { recursive: true });
  spawnSync(
    `(${DOWNLOAD} || (apt-get update -qq && ${DOWNLOAD})) && for each in *.deb; do dpkg -x "$each" .; done`,
    { shell: true, stdio: 'inherit', cwd: UNPACKED },
  );
}
if (!findNginx()) {
  console.error('There is no nginx to test with. Install it, or set NGINX_PATH to its executable.');
  if (process.env.CI) process.exit(1);
}
