const { shake } = require('../../../../lib/plan/sizes/shake');

const namesLeft = (source, ...roots) => [...new Set(shake(source, roots).match(/\b[A-Z]\b/g))];

test.each([
  ['keeps what a root refers to', 'function A() { B() }\nfunction B() {}\nfunction C() {}', 'AB'],
  ['keeps what a statement refers to', 'const B = 1;\nconst C = 2;\nrun(B);', 'B'],
  ['keeps a call, which may have effects', 'const B = make();', 'B'],
  ['drops a pure call', 'const B = /*#__PURE__*/ make();', ''],
  ['ignores comments', 'const A = 1; // B\nconst B = 1;', 'A'],
  ['splits minified declarations', 'var A=1,B=2;function C(){}', 'A'],
  ['keeps all if brackets do not match', 'function B() { (\nconst A = 1;', 'BA'],
])('%s', (_, source, expected) => {
  expect(namesLeft(source, 'A').join('')).toBe(expected);
});

test('a property is no reference to the variable of that name', () => {
  expect(shake('const A = x.B;\nconst B = 1;', ['A'])).not.toContain('const B');
});

test('slashes in a string start no comment', () => {
  expect(shake('const A = "http://host";', ['A'])).toContain('"http://host"');
});
