const { addedCode } = require('../../../../../lib/bundler/webpack/other-plugins/added-code');

test.each([
  ['/*! MIT */\nCODE\n//# sourceMappingURL=a.map', 'none'],
  ['"use strict";\nCODE;', 'none'],
  ['self._sentryDebugIds = {};CODE', 'none'],
  ['other code', 'none'],
  ['count++;\nCODE', 'statements'],
  ['// a\nCODE\nready("//");', 'statements'],
  ['$(function () {CODE});', 'wrapper'],
])('%j adds to CODE: %s', (after, kind) => expect(addedCode('CODE', after)).toBe(kind));
