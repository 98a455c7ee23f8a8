// Ways in which a file gets cut short or edited, for fast-check.
const { createHash } = require('node:crypto');
const fc = require('fast-check');

/** For a longer search: PROPERTY_SEED=7 PROPERTY_RUNS=5000 npx jest -t 'whatever the damage|passes the reader' */
const search = (numRuns) => ({
  seed: Number(process.env.PROPERTY_SEED ?? 20261224),
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
  includeErrorInReport: true,
});

const ODD_TEXTS = [
  '',
  '.',
  '..',
  '../x',
  'a/../../x',
  'a\\..\\x',
  'C:\\x',
  'a\0b',
  '*',
  '%',
  '[hash]',
];
const ODD_NAMES = ['__proto__', 'constructor', 'toString', 'length', ...ODD_TEXTS];
/** As JSON, since some cannot be written from a value. */
const ODD_VALUES = [
  ...'null true false 0 -1 1.5 99 1e999 9007199254740991 [] {} [null] [[]] [""] [{}]'.split(' '),
  ...['{"toString":0,"valueOf":0}', '{"__proto__":{"a":1}}', '{"source":"("}'],
  ...ODD_NAMES.map((text) => JSON.stringify(text)),
];

function placesIn(holder) {
  if (typeof holder !== 'object' || holder === null) return [];
  return Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])]);
}

const index = fc.noBias(fc.nat());
const edit = fc.record({
  at: index,
  from: index,
  how: fc.constantFrom('replace', 'replace', 'delete', 'rename', 'copy', 'repeat'),
  value: fc.nat(ODD_VALUES.length - 1),
  name: fc.constantFrom(...ODD_NAMES),
});

function applyEdits(text, edits) {
  const root = JSON.parse(text);
  for (const { at, from, how, value, name } of edits) {
    const places = placesIn(root);
    if (places.length === 0) break;
    const [[holder, key], [other, otherKey]] = [at, from].map((n) => places[n % places.length]);
    const set = (where, what) =>
      Object.defineProperty(holder, where, {
        value: structuredClone(what),
        ...{ enumerable: true, configurable: true, writable: true },
      });
    const isList = Array.isArray(holder);
    if (how === 'replace') set(key, `@odd${value}@`);
    else if (how === 'copy') set(key, other[otherKey]);
    else if (isList) holder.splice(key, 1, ...(how === 'repeat' ? [holder[key], holder[key]] : []));
    else {
      if (how !== 'delete') set(name, holder[key]);
      if (how !== 'repeat') delete holder[key];
    }
  }
  return JSON.stringify(root).replace(/"@odd(\d+)@"/g, (_all, n) => ODD_VALUES[n]);
}

/** Valid JSON, with values of other types, fields that are missing or renamed, and repeats. */
const editedJson = (text) =>
  fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => applyEdits(text, edits));

/** Cut short, or with some bytes changed, in either encoding. */
const changedBytes = (text) =>
  fc
    .tuple(
      fc.constantFrom('utf8', 'utf8', 'utf8', 'utf16le'),
      index,
      fc.constantFrom(0, 1, 5, 40, Infinity),
      fc.uint8Array({ maxLength: 3 }),
    )
    .map(([encoding, place, length, put]) => {
      const bytes = Buffer.from(text, encoding);
      const at = place % bytes.length;
      return Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + length)]);
    });

const damagedJson = (text) => fc.oneof(editedJson(text), editedJson(text), changedBytes(text));

/** A frozen index, as someone would save it who knows how its checksum is made. */
function sealed(text) {
  const parsed = JSON.parse(text);
  const content = JSON.stringify({ ...parsed, version: undefined, checksum: undefined });
  const checksum = createHash('sha256').update(content).digest('hex').slice(0, 20);
  return JSON.stringify({ ...parsed, checksum });
}

const OURS = /^\[CORE_LIBRARY_[A-Z_]+\] /;

/** Each content is read, or refused with one of our messages. Both must happen. */
async function expectReadOrRefused(contents, runs, read, check = () => {}) {
  const outcomes = new Set();
  const property = fc.asyncProperty(contents, async (content) => {
    let result;
    try {
      result = await read(content);
    } catch (error) {
      if (!OURS.test(error.message)) throw error;
      return void outcomes.add('refused');
    }
    outcomes.add('read');
    check(result, content);
  });
  await fc.assert(property, search(runs));
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
}

module.exports = {
  OURS,
  changedBytes,
  damagedJson,
  editedJson,
  expectReadOrRefused,
  sealed,
  search,
};
