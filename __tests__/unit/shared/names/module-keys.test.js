const {
  fileInKey,
  leavesItsPackage,
  parsePackageKey,
} = require('../../../../lib/shared/names/module-keys');

test.each([
  ['./src/a.js', './src/a.js'],
  ['(ssr)/one!two!@s/ui/a.css?inline|css|print', '@s/ui/a.css'],
  ['./wow!/a.js', './wow!/a.js'],
])('the file in %s is %s', (key, file) => {
  expect(fileInKey(key)).toBe(file);
});

test("a package's key has a layer, a label, a file and a query", () => {
  expect(parsePackageKey('(ssr)/@s/ui@2.0.0/lib/a.css?x|css')).toEqual({
    layer: 'ssr',
    label: '@s/ui@2.0.0',
    file: 'lib/a.css',
    query: '?x',
  });
});

test.each(['./a.js', '../a.js', 'dom', 'loader!dom/a.js', 'dom/a.js!/b.js', 'dom/a.js?x!'])(
  '%s names no plain file of a package',
  (key) => {
    expect([parsePackageKey(key), leavesItsPackage(key)]).toEqual([undefined, false]);
  },
);

test.each(['dom/../a.js', 'dom/..\\a.js', 'dom/\0../a.js', '(ssr)/dom/../a.js|x!y'])(
  '%j leaves its package',
  (key) => {
    expect([parsePackageKey(key), leavesItsPackage(key)]).toEqual([undefined, true]);
  },
);
