const fs = require('node:fs');
const path = require('node:path');

const LIB = path.join(__dirname, '../../lib');
const manual = fs.readFileSync(path.join(__dirname, '../../docs/architecture.md'), 'utf8');
const parts = [...manual.split('## Terms')[0].matchAll(/^\| `([\w-]+)/gm)].map(([, part]) => part);

const files = fs
  .readdirSync(LIB, { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\.m?tsx?$/.test(file));
const partOf = (file) => file.split(/[/.]/)[0];
const requestsIn = (file) =>
  [...fs.readFileSync(path.join(LIB, file), 'utf8').matchAll(/ from '([^']+)';$/gm)].map(
    ([, request]) => request,
  );

const importsByFile = new Map(
  files.map((file) => [
    file,
    requestsIn(file)
      .filter((request) => request.startsWith('.'))
      .map((request) => path.posix.join(path.dirname(file), request.replace(/\.js$/, '')))
      .map((base) => files.find((each) => each.replace(/(\/index)?\.tsx?$/, '') === base)),
  ]),
);

test('the manual lists each part of lib/', () => {
  expect(parts.toSorted()).toEqual([...new Set(files.map(partOf))].sort());
});

test('a part imports only those that are listed above it', () => {
  const rankOf = (file) => parts.indexOf(partOf(file));
  const upward = [...importsByFile].flatMap(([file, imports]) =>
    imports.filter((each) => rankOf(each) > rankOf(file)).map((each) => `${file} → ${each}`),
  );
  expect(upward).toEqual([]);
});

test('no file is in a cycle', () => {
  const cyclic = files.filter((file) => {
    const reached = new Set(importsByFile.get(file));
    for (const each of reached) importsByFile.get(each).forEach((next) => reached.add(next));
    return reached.has(file);
  });
  expect(cyclic).toEqual([]);
});

test('the parts for plain data know nothing of webpack', () => {
  const plain = parts.slice(0, parts.indexOf('webpack'));
  const knowing = files.filter(
    (file) => plain.includes(partOf(file)) && requestsIn(file).includes('webpack'),
  );
  expect(knowing).toEqual([]);
});

test('the manual names only files that exist', () => {
  const named = [...manual.matchAll(/`([\w/-]+\.ts)`/g)].map(([, name]) => name);
  expect(named.filter((name) => !files.some((file) => `/${file}`.endsWith(`/${name}`)))).toEqual(
    [],
  );
});
