// tsc declares every file. Users need only the declarations that the package's exports lead to.
const fs = require('node:fs');
const path = require('node:path');

const DIST = path.join(__dirname, '../dist');
const EXPORTED = ['index.d.ts', 'index.d.mts', 'loader.d.ts', 'server/index.d.ts'];

const needed = new Set(EXPORTED.map((file) => path.join(DIST, file)));
for (const file of needed) {
  for (const [, request] of fs
    .readFileSync(file, 'utf8')
    .matchAll(/(?:from |import\()['"](\..*?)['"]/g)) {
    const base = path.resolve(path.dirname(file), request.replace(/\.js$/, ''));
    needed.add([`${base}.d.ts`, path.join(base, 'index.d.ts')].find((each) => fs.existsSync(each)));
  }
}

for (const name of fs.readdirSync(DIST, { recursive: true })) {
  const file = path.join(DIST, name);
  if (file.endsWith('.d.ts') && !needed.has(file)) fs.rmSync(file);
}
