const { squeeze } = require('../../../../lib/plan/sizes/squeeze');

const squeezed = (source) => Buffer.from(squeeze(source)).toString();

test.each([
  ['drops spaces and comments', 'a = 1; // one\n/* two */ b = 2', 'a=1;b=2'],
  [
    'keeps keywords, properties and numbers',
    'return { width: a.height, b: 1000 }',
    'return{width:a.height,b:1000}',
  ],
  ['keeps strings', 'a = "one // \\" two" + `x\n y`', 'a="one // \\" two"+`x\n y`'],
  ['keeps regular expressions', 'a = /one two/', 'a=/one two/'],
  ['tells a division from one', 'a / b / c', 'a/b/c'],
  ['ends an open string with its line', '"a b\nc = d', '"a bc=d'],
  ['ends an open comment with the source', 'a /* b', 'a'],
])('%s', (_, source, expected) => {
  expect(squeezed(source)).toBe(expected);
});

test('gives a variable the same one letter wherever it is used', () => {
  expect(squeezed('counter = counter + 1')).toMatch(/^([a-z])=\1\+1$/);
});
