const {
  count,
  listOf,
  mapOf,
  object,
  refine,
  strictObject,
  validate,
} = require('../../../lib/shared/validate');

const schema = strictObject({
  rows: mapOf(
    refine(object({ sizes: listOf(count) }), ({ sizes }, refuse) => {
      if (sizes[1] < sizes[0]) refuse(['sizes', 1], 'must not fall');
    }),
  ),
});
const read = (text) => validate(schema, JSON.parse(text), Error);

test.each([
  ['[]', 'its content must be an object'],
  ['{}', 'rows is missing'],
  ['{"rows":[]}', 'rows must be an object'],
  ['{"rows":{"a":[]}}', 'rows.a must be an object'],
  ['{"rows":{"a-b":{"sizes":{}}}}', 'rows["a-b"].sizes must be a list'],
  ['{"rows":{"a":{"sizes":[1,1.5]}}}', 'rows.a.sizes[1] must be a whole number from 0'],
  ['{"rows":{"a":{"sizes":[2,1]}}}', 'rows.a.sizes[1] must not fall'],
  ['{"rows":{"__proto__":{}}}', 'rows["__proto__"].sizes is missing'],
  ['{"rows":{},"constructor":1}', 'constructor is not a known field'],
  ['{"rows":{},"__proto__":1}', '["__proto__"] is not a known field'],
])('%s is refused: %s', (text, message) => {
  expect(() => read(text)).toThrow(new Error(message));
});

test('a map keeps any key, and an object that is not strict drops unknown fields', () => {
  const { rows } = read('{"rows":{"__proto__":{"sizes":[]},"constructor":{"sizes":[],"x":1}}}');
  expect([...rows]).toEqual([
    ['__proto__', { sizes: [] }],
    ['constructor', { sizes: [] }],
  ]);
});
