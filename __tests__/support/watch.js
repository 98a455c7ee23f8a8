const { on, EventEmitter } = require('node:events');
const fs = require('node:fs');
const { Result } = require('./site');

/** webpack builds again for files whose time is too close to the start to be trusted. */
function ageFiles(site) {
  const past = new Date(Date.now() - 60_000);
  for (const file of ['', ...fs.readdirSync(site.root, { recursive: true })]) {
    fs.utimesSync(site.path(file), past, past);
  }
}

/** Returns a function that waits for the compiler's next build that `accepts` is true of. */
function buildsOf(compiler) {
  const emitter = new EventEmitter();
  const builds = on(emitter, 'built');
  compiler.hooks.failed.tap('test', (error) => emitter.emit('error', error));
  compiler.hooks.afterDone.tap('test', (stats) => {
    if (stats)
      emitter.emit('built', Object.assign(new Result(stats), { compilation: stats.compilation }));
  });
  return async (accepts = () => true) => {
    for (;;) {
      const [build] = (await builds.next()).value;
      if (accepts(build)) return build;
    }
  };
}

/** Gives the tests of one file a way to start watch mode, which ends with each test. */
function useWatch() {
  let watching;
  afterEach(() => watching && new Promise((resolve) => watching.close(resolve)));

  return (site, options, config) => {
    ageFiles(site);
    const compiler = site.webpack(site.config(options, config));
    const next = buildsOf(compiler);
    watching = compiler.watch({ aggregateTimeout: 50 }, () => {});
    return next;
  };
}

module.exports = { ageFiles, buildsOf, useWatch };
