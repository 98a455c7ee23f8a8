const { parseCommandLine } = require('../../../lib/cli/command-line');

const command = {
  operand: { name: 'file', usage: 'FILE…' },
  flags: {
    config: { value: 'FILE…', short: 'c', isList: true },
    state: { value: 'FILE' },
    json: {},
  },
};
const parse = (line) => Object.fromEntries(parseCommandLine('try', command, line.split(' ')));

test.each([
  ['a --state b c --state d', { file: ['a', 'c'], state: ['b', 'd'] }],
  ['-c a b --json c', { config: ['a', 'b'], json: [], file: ['c'] }],
  ['--config=a b -c c -- d', { config: ['a', 'b', 'c'], file: ['d'] }],
  ['--state=-a -', { state: ['-a'], file: ['-'] }],
  ['-h', { help: [] }],
])('reads %s', (line, given) => {
  expect(parse(line)).toEqual(given);
});

test.each([
  ['--state', '--state needs a value.'],
  ['--state --json', '--state needs a value.'],
  ['--jsno', 'There is no flag --jsno. Did you mean "--json"?'],
  ['--constructor', "There is no flag --constructor. If it is one of webpack's"],
])('refuses %s', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});
