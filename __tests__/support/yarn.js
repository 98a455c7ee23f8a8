// A site whose packages Yarn has installed with Plug'n'Play, from tarballs and with no network.
const { execFileSync, fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { Result, Site, temporaryFolder } = require('./site');
const { extracting } = require('./styles');

const YARN = path.join(__dirname, '../../node_modules/@yarnpkg/cli-dist/bin/yarn.js');

class YarnSite extends Site {
  /** What `files` has in node_modules goes into tarballs, now and later. */
  write(files) {
    const moved = Object.entries(files).map(([file, text]) => [
      file.replace(/^node_modules\/([^/]+)/, 'vendor/$1/package'),
      text,
    ]);
    return super.write(Object.fromEntries(moved));
  }

  /** Each install has a cache of its own, outside the project, as each machine has. */
  install(manifest) {
    this.close();
    const names = fs.readdirSync(this.path('vendor'));
    for (const name of names)
      execFileSync('tar', ['-czf', 'packed.tgz', 'package'], { cwd: this.path(`vendor/${name}`) });
    const tarballs = names.map((name) => [name, `file:./vendor/${name}/packed.tgz`]);
    const resolutions = Object.fromEntries(tarballs);
    this.write({ 'package.json': JSON.stringify({ ...manifest, resolutions }), 'yarn.lock': '' });
    const settings = {
      YARN_GLOBAL_FOLDER: temporaryFolder(),
      YARN_ENABLE_NETWORK: '0',
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
      YARN_ENABLE_HARDENED_MODE: '0',
      YARN_NODE_LINKER: 'pnp',
    };
    const env = { ...process.env, ...settings };
    execFileSync(process.execPath, [YARN, 'install'], { cwd: this.root, env, encoding: 'utf8' });
    return this;
  }

  /** Plug'n'Play changes a process for good, so builds have one of their own. They extract CSS. */
  async attempt(options) {
    this.builder ??= fork(__filename, { execArgv: ['--require', this.path('.pnp.cjs')] });
    this.builder.send({ root: this.root, builds: this.builds++, options });
    const [result] = await Promise.race([
      once(this.builder, 'message'),
      once(this.builder, 'exit'),
    ]);
    if (!result?.files) throw new Error('The build has crashed.');
    return Object.setPrototypeOf(result, Result.prototype);
  }

  close() {
    if (this.builder?.connected) this.builder.disconnect();
    this.builder = undefined;
  }
}

if (require.main === module) {
  process.on('message', async ({ options, ...where }) => {
    const config = extracting();
    const [loader, name] = config.module.rules[0].use;
    config.module.rules[0].use = [loader, require.resolve(name)];
    process.send(await Object.assign(new Site({}), where).attempt(options, config));
  });
}

module.exports = { YarnSite };
