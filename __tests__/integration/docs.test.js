const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const Encore = require('@symfony/webpack-encore');
const webpack = require('webpack');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { resolveOptions } = require('../../dist/shared/options/resolve');
const { optionsSchema } = require('../../dist/shared/options/schema');
const { PRINTS } = require('../support/encore');
const { libraries } = require('../support/shop');
const { Site } = require('../support/site');

const PROJECT = path.join(__dirname, '../..');
const read = (file) => fs.readFileSync(path.join(PROJECT, file), 'utf8');
const PAGES = fs
  .readdirSync(path.join(PROJECT, 'docs'), { recursive: true })
  .flatMap((name) => (name.endsWith('.md') ? `docs/${name.replaceAll(path.sep, '/')}` : []));
// The README links to the others, so the test of links reports one that is missing.
const ALL = [...fs.readdirSync(PROJECT).filter((name) => name.endsWith('.md')), ...PAGES];

/** The rows of the page's table whose first heading is `heading`, by their first cell. */
function tableOf(page, heading) {
  const [table] = new RegExp(`^\\| ${heading} [^]*?\\n\\n`, 'm').exec(read(page));
  const rows = table.trim().split('\n').slice(2);
  const cells = rows.map((row) => row.split('|').map((cell) => cell.trim()));
  return new Map(cells.map(([, name, ...rest]) => [name.replaceAll('`', ''), rest]));
}

describe('config samples', () => {
  const samples = ALL.flatMap((page) =>
    [...read(page).matchAll(/^```js\n([^]*?)^```/gm)]
      .filter(([, code]) => code.includes('CoreLibraryPlugin'))
      .map(([, code], index) => [page, index + 1, code]),
  );
  const ENTRIES = [
    'application',
    'home',
    'layout',
    'cart',
    'payment',
    'admin',
    'contrast',
    'item',
    'docs',
  ];
  const PAGE = `import $ from 'dom'; log($('page'));`;

  /** Runs a sample in a site, and returns the configs that it stands for. */
  async function configsOf(code, site) {
    const made = [];
    class Noted extends CoreLibraryPlugin {
      constructor(options) {
        super(options);
        made.push(this);
      }
    }
    // Shakapacker's function needs a Rails app. What it sets is tested with the other frameworks.
    const load = (name) =>
      name === 'shakapacker' ? { generateWebpackConfig: (config) => config } : require(name);
    Encore.configureRuntimeEnvironment('production', { context: site.root });
    const module = {};
    const given = { module, require: load, path, __dirname: site.root, tags() {}, manifest: {} };
    const names = [...Object.keys(given), 'CoreLibraryPlugin', 'code'];
    const value = new Function(...names, 'return eval(code)')(...Object.values(given), Noted, code);
    if (module.exports) return [await module.exports].flat();
    const rules = value?.loader ? [value] : [];
    return [site.config(null, { module: { rules }, plugins: made[0] ? made : [new Noted()] })];
  }

  afterEach(() => Encore.clearRuntimeEnvironment());

  test('are found', () => expect(samples.length).toBeGreaterThan(15));

  test.each(samples)('%s, sample %i, builds', async (_page, _number, code) => {
    const pages = Object.fromEntries(ENTRIES.map((name) => [`pages/${name}.js`, PAGE]));
    const site = new Site({ ...libraries, ...pages, 'package.json': '{}' }, { folder: 'site' });
    for (const config of await configsOf(code, site)) {
      const entry = config.entry ?? site.pageEntries();
      for (const file of Object.values(entry).flat()) site.write({ [file]: PAGE });
      const stats = await promisify(webpack)({
        mode: 'production',
        ...config,
        context: site.root,
        entry,
        plugins: config.plugins.filter((each) => !PRINTS.test(each.constructor.name)),
        output: { path: site.path('dist'), ...config.output },
        optimization: { ...config.optimization, minimize: false },
      });
      expect(stats.compilation.errors).toEqual([]);
      const manifests = Object.keys(stats.compilation.assets).join();
      expect(manifests).toMatch(/\.manifest\.json/);
    }
  });
});

describe('the options page', () => {
  const PAGE = 'docs/reference/options.md';
  const options = tableOf(PAGE, 'option');
  const { properties } = optionsSchema;

  test('lists the options and the fields of a rule, and no others', () => {
    expect([...options.keys()].sort()).toEqual(Object.keys(properties).sort());
    expect([...tableOf(PAGE, 'field').keys()].sort()).toEqual(
      Object.keys(properties.rules.items.properties).sort(),
    );
  });

  test.each(Object.entries(properties))(
    'has the values, fields and default of %s',
    (name, schema) => {
      const [usual, meaning] = options.get(name);
      const forms = schema.anyOf ?? [schema];
      const words = forms.flatMap((form) => [
        ...(form.enum ?? []).map(String),
        ...Object.keys(form.properties ?? {}),
      ]);
      expect(words.filter((word) => !`${usual} ${meaning}`.includes(word))).toEqual([]);

      // The default is the code that ends the cell. No value would equal leaving the option out.
      const value = new Function(`return ${/`([^`]*)`$/.exec(usual)?.[1]}`)();
      expect(value).toBeDefined();
      // These two say only whether an option was given.
      const ignored = { origins: {}, knowsTemplates: false };
      const resolve = (given) => ({ ...resolveOptions(given, { context: PROJECT }), ...ignored });
      expect(resolve({ [name]: value })).toEqual(resolve({}));
    },
  );

  test("has the config's name as the first default of build", () => {
    expect(options.get('build')[0]).toMatch(/^the config's `name`, or /);
    expect(resolveOptions({}, { context: PROJECT, configName: 'shop' }).build).toBe('shop');
  });
});

describe("the command's page", () => {
  const bin = path.join(PROJECT, 'dist/cli/bin.js');
  const help = (...words) =>
    execFileSync(process.execPath, [bin, ...words, '--help'], { encoding: 'utf8' });
  const commands = [...help().matchAll(/^ {2}([a-z-]+) {2}/gm)].map(([, name]) => name);
  const [introduction, ...sections] = read('docs/reference/command.md').split(/^## /m);
  const sectionOn = (title) => sections.find((each) => each.startsWith(`${title}\n`)) ?? '';

  test('has a section for each command, and for no other', () => {
    expect(commands).toContain('check');
    expect(sections.flatMap((each) => /^`(.*)`/.exec(each)?.[1] ?? [])).toEqual(commands);
  });

  test.each(commands)('names each flag of %s', (command) => {
    const flags = [...help(command).matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(
      ([, short, long]) => (short ? [short, long] : [long]),
    );
    const own = sectionOn(`\`${command}\``);
    const shared = own.includes('(#config-flags)') ? sectionOn('Config flags') : '';
    const named = `${introduction}${own}${shared}`.match(/(?<=`)-[\w-]+/g);
    expect(flags).toContain('--help');
    expect(flags.filter((flag) => !named.includes(flag))).toEqual([]);
  });
});

test('the errors page has a cause and a cure for each code, and no other code', () => {
  const [union] = /type ErrorCode =[^;]*/.exec(read('lib/shared/errors/plugin-error.ts'));
  const rows = tableOf('docs/reference/errors.md', 'code');
  expect([...rows.keys()].sort()).toEqual(union.match(/(?<=')[A-Z_]+(?=')/g).sort());
  expect([...rows].filter(([, [cause, cure]]) => !cause || !cure)).toEqual([]);
});

test('each link leads to a file and a heading that exist', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ALL.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? path.join(path.dirname(page), file) : page;
        return (
          !fs.existsSync(path.join(PROJECT, target)) ||
          (anchor && !anchorsOf(target).includes(anchor))
        );
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const pages = ['CHANGELOG.md', 'CONTRIBUTING.md', ...PAGES];
  expect(pages.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});
