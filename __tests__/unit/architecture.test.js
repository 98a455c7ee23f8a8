const fs = require('node:fs');
const path = require('node:path');
const ALLOWED = require('./allowed-imports.json');

const PROJECT = path.join(__dirname, '../..');
const read = (file) => fs.readFileSync(path.join(PROJECT, file), 'utf8');
const filesIn = (folder) =>
  fs
    .readdirSync(path.join(PROJECT, folder), { recursive: true })
    .map((file) => file.replaceAll('\\', '/'));

const files = filesIn('lib').filter((file) => /\.m?tsx?$/.test(file));
const sources = new Map(files.map((file) => [file, read(`lib/${file}`)]));
const filesByRequest = new Map(files.map((file) => [file.replace(/(\/index)?\.tsx?$/, ''), file]));
const folderOf = (file) => (file.includes('/') ? file.split('/')[0] : undefined);
const featureOf = (file) => /^features\/([^/]+)/.exec(file)?.[1];
const filesWith = (pattern) => files.filter((file) => pattern.test(sources.get(file)));

/** Each as a file in lib/, or `webpack`. Other packages are left out. */
const importsByFile = new Map(
  files.map((file) => [
    file,
    [...sources.get(file).matchAll(/ from '(\.[^']*|webpack)';$/gm)].map(([, request]) =>
      request === 'webpack'
        ? request
        : filesByRequest.get(path.posix.join(path.dirname(file), request.replace(/\.js$/, ''))),
    ),
  ]),
);
const importsWhere = (isWanted) =>
  [...importsByFile].flatMap(([file, imports]) =>
    imports.filter((each) => isWanted(file, each)).map((each) => `${file} → ${each}`),
  );

test('lib/ has the folders of allowed-imports.json, and a dozen at most', () => {
  const folders = [...new Set(files.flatMap((file) => folderOf(file) ?? []))];
  expect(folders.sort()).toEqual(Object.keys(ALLOWED).sort());
  expect(folders.length).toBeLessThanOrEqual(12);
});

test('a folder imports only what allowed-imports.json lists for it', () => {
  const isForbidden = (file, target) =>
    folderOf(file) &&
    ![folderOf(file), ...ALLOWED[folderOf(file)]].some((each) =>
      [target, folderOf(target)].includes(each),
    );
  expect(importsWhere(isForbidden)).toEqual([]);
});

test('only the plugin imports a feature, so each can be deleted', () => {
  const features = [...new Set(files.flatMap((file) => featureOf(file) ?? []))];
  const crossing = importsWhere(
    (file, target) => featureOf(target) && featureOf(target) !== featureOf(file),
  );
  expect(crossing.sort()).toEqual(
    features.sort().map((name) => `plugin.ts → features/${name}/index.ts`),
  );
});

test('no file is in a cycle', () => {
  const cyclic = files.filter((file) => {
    const reached = new Set(importsByFile.get(file));
    for (const each of reached) importsByFile.get(each)?.forEach((next) => reached.add(next));
    return reached.has(file);
  });
  expect(cyclic).toEqual([]);
});

test("webpack comes from the user's compiler, so only its types are imported", () => {
  expect(filesWith(/^import (?!type )[^;]* from 'webpack';/m)).toEqual([]);
});

test('no type name is declared twice', () => {
  // index.ts has to declare each public type again, for `export =`.
  const names = files
    .filter((file) => file !== 'index.ts')
    .flatMap((file) => [
      ...sources.get(file).matchAll(/^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm),
    ])
    .map(([, name]) => name);
  expect(names.filter((name, position) => names.indexOf(name) !== position)).toEqual([]);
});

test('private parts of webpack are used only in bundler/webpack/internals/', () => {
  const isPrivate =
    /\w\._[a-z]|\.(ruleSet|valueCacheVersions|valueDependencies|taps\.some)\b|'forwardId'|\b(compiler|compilation|factory|chunkGraph|module|cache|prototype)\.(compile|create|identifier|renameAsset|get\w*|store|apply) = /;
  const folders = filesWith(isPrivate).map((file) => path.posix.dirname(file));
  expect([...new Set(folders)]).toEqual(['bundler/webpack/internals']);
});

test('the pipeline and the features ask the policy, and not the mode', () => {
  const asking = filesWith(/[mM]ode [!=]== '(learn|manual|bypass|development)'|\bjob [!=]== /);
  const ofBuilds = asking.filter((file) => /^(bundler|pipeline|features)\//.test(file));
  expect(ofBuilds).toEqual(['pipeline/policy.ts']);
});

test('the unit tier mirrors lib/, and loads no build', () => {
  const tests = filesIn('__tests__/unit').filter((file) => /\/.*\.test\.js$/.test(file));
  const folders = new Set(files.map((file) => path.posix.dirname(file)));
  expect(tests.filter((file) => !folders.has(path.posix.dirname(file)))).toEqual([]);
  const loadsBuild = /require\('([./]*dist\/|core-library-webpack-plugin|playwright)/;
  expect(tests.filter((file) => loadsBuild.test(read(`__tests__/unit/${file}`)))).toEqual([]);
});

test('CONTRIBUTING.md describes each folder, and names only files that exist', () => {
  const manual = read('CONTRIBUTING.md');
  expect(Object.keys(ALLOWED).filter((folder) => !manual.includes(`| \`${folder}/\``))).toEqual([]);
  const named = [...manual.matchAll(/`(?:lib\/)?([\w/-]+\.ts)`/g)].map(([, name]) => name);
  const exists = (name) => files.some((file) => `/${file}`.endsWith(`/${name}`));
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((name) => !exists(name))).toEqual([]);
});
