const { gzipSync } = require('node:zlib');
const { npmPackage, Site } = require('../support/site');
const { ADAPTIVE, ballast } = require('../support/weighty');

const [USED, UNUSED] = [`'${ballast('used', 8)}'`, `'${ballast('unused', 20)}'`];

test.each([
  [
    'on lines of their own',
    `export function no() {\n  return ${UNUSED};\n}\nexport function go() {\n  return ${USED};\n}`,
  ],
  ['on one line', `export function no(){return ${UNUSED}}export function go(){return ${USED}}`],
  [
    'minified, with a list of exports',
    `function n(){return ${UNUSED}}function t(){return ${USED}}export{n as no,t as go};`,
  ],
  ['in one var', `var n=()=>${UNUSED},k=${USED},t=()=>k;export{n as no,t as go};`],
  [
    'indented, with no semicolons',
    `const no = () => ${UNUSED}\n  const go = () => ${USED}\n  export { no, go }`,
  ],
  [
    'behind a pattern with a bracket',
    `export function no(s){return /[(]/.test(s)}export function go(){return ${USED}}`,
  ],
  [
    'with an effect behind the unused one',
    `export function no(){return ${UNUSED}}window.kept=${USED};export function go(){}`,
  ],
])('a library with a used and an unused export, %s, is weighed as what ships', async (_, text) => {
  const site = new Site({
    ...npmPackage('kit', { 'index.js': text }),
    'pages/home.js': `import { go } from 'kit'; log(go);`,
  });
  const build = await site.build(
    { ...ADAPTIVE, visits: { pages: 1 } },
    { optimization: { minimize: true } },
  );
  const shipped = build.entrypoints.home.files.reduce(
    (sum, file) => sum + gzipSync(build.read(file)).length,
    0,
  );
  const [, kB] = /about ([\d.]+) kB/.exec(build.log);
  expect(shipped).toBeGreaterThan(8000);
  expect(Math.abs(kB * 1000 - shipped)).toBeLessThan(1200);
});
