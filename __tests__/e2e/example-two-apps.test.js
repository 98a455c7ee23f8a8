const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const YAML = require('yaml');
const { useBrowser } = require('../support/browser');
const { copyExample } = require('../support/example');
const { BIN, git } = require('../support/project');
const { temporaryFolder } = require('../support/site');

const browser = useBrowser();

/** Does what GitHub Actions would with the steps of one job. `edit` stands for the pushed commit. */
async function runJob({ steps }, matrix, { artifacts, edit }) {
  const fill = (text) => text.replace(/\$\{\{ matrix\.(\w+) \}\}/g, (_, name) => matrix[name]);
  let root;
  let output = '';
  for (const { uses = '', run, env, with: inputs } of steps) {
    if (uses.startsWith('actions/checkout@')) {
      root = copyExample('two-apps');
      fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      edit(root);
      for (const words of ['init -q', 'add core-library.json']) git({ root }, words);
    } else if (run === 'npm ci') {
      // The copy has the packages already, and lacks only the command.
      fs.mkdirSync(path.join(root, 'node_modules/.bin'));
      const shim = `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`;
      fs.writeFileSync(path.join(root, 'node_modules/.bin/core-library'), shim, { mode: 0o755 });
    } else if (uses.startsWith('actions/upload-artifact@')) {
      const source = path.join(root, inputs.path);
      const inside = fs.statSync(source).isFile() ? inputs.path : '';
      fs.cpSync(source, path.join(artifacts, fill(inputs.name), inside), { recursive: true });
    } else if (uses.startsWith('actions/download-artifact@')) {
      const names = fs
        .readdirSync(artifacts)
        .filter((name) => name.startsWith(inputs.pattern?.replace('*', '') ?? inputs.name));
      for (const name of names) {
        const target = path.join(root, inputs.path ?? '', inputs.pattern ? name : '');
        fs.cpSync(path.join(artifacts, name), target, { recursive: true });
      }
    } else {
      const options = {
        cwd: root,
        env: { ...process.env, NODE_ENV: '', npm_config_offline: 'true', ...env },
      };
      output += (await promisify(execFile)('bash', ['-ec', fill(run)], options)).stdout;
    }
  }
  return output;
}

test('the sharded workflow gives both apps one library file, after a change in one of them', async () => {
  const file = path.join(__dirname, '../../examples/two-apps/.github/workflows/site.yml');
  const { jobs } = YAML.parse(fs.readFileSync(file, 'utf8'));
  const artifacts = temporaryFolder();
  const edit = (root) => {
    for (const page of ['posts', 'draft']) {
      const lines = `import upperFirst from 'lodash-es/upperFirst.js'; document.title = upperFirst('${page}');`;
      fs.appendFileSync(path.join(root, `blog/${page}.js`), lines);
    }
  };
  const outputs = {};
  for (const [name, job] of Object.entries(jobs)) {
    const apps = job.strategy?.matrix.app ?? [undefined];
    outputs[name] = await Promise.all(apps.map((app) => runJob(job, { app }, { artifacts, edit })));
  }
  expect(outputs.learn.map((text) => text.includes('Saved core-library.json'))).toEqual([
    false,
    true,
  ]);
  expect(outputs.merge[0]).toContain('::warning::');
  expect(outputs.build.join('')).toMatch(
    /shop: within budget.*blog: core-library.json is up to date/s,
  );

  const site = temporaryFolder();
  const libraries = ['shop', 'blog'].map((app) => {
    const folder = path.join(artifacts, `dist-${app}`);
    fs.cpSync(folder, site, { recursive: true });
    const names = fs.readdirSync(folder).filter((name) => /^core-libraries.*js$/.test(name));
    return names.map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]);
  });
  expect(libraries[0]).toHaveLength(1);
  expect(libraries[1]).toEqual(libraries[0]);

  for (const [page, text] of [
    ['shop/breads', '49 loaves today'],
    ['shop/basket', '€11 to pay, ready on Tuesday'],
    ['blog/posts', 'Posted on 1 March'],
    ['blog/draft', 'Not baked yet'],
  ]) {
    expect(await browser.openFile(site, `${page}.html`)).toContain(libraries[0][0][0]);
    expect(await browser.tab().textContent('main')).toContain(text);
  }
  expect(await browser.tab().title()).toBe('Draft');
});
