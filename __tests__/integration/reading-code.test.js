// What the plugin reads from the text of scripts and stylesheets.
const { addedCode } = require('../../dist/bundler/webpack/other-plugins/added-code');
const { lostNames } = require('../../dist/features/styles/lost-names');
const { findWorkerUse } = require('../../dist/bundler/webpack/graph/worker-use');
const { WEBPACKS } = require('../support/site');

describe.each(WEBPACKS)('with the parser of %s', (name) => {
  const useIn = (source) => findWorkerUse({ compiler: { webpack: require(name) } }, source);

  test.each([
    'postMessage(1)',
    'if (ready) postMessage({ done: true }, [buffer])',
    'self.postMessage(1)',
    'const scope = self; scope.postMessage(1)',
    'importScripts("a.js")',
    'onmessage = () => {}',
    'self.onconnect = () => {}',
    'addEventListener("message", () => typeof document)',
    'globalThis.addEventListener("fetch", () => {})',
    'registerPaint("x", class {})',
    'precache(self.__WB_MANIFEST)',
    'import { expose } from "comlink"; expose({})',
  ])('a worker has %s', (source) => expect(useIn(source).isWorkerCode).toBe(true));

  test.each([
    'class Frame {\n  postMessage(text) {}\n}',
    'const bus = {\n  postMessage(text) {},\n  importScripts() {},\n}; bus.importScripts()',
    'function postMessage() {}\npostMessage(1)',
    'import { postMessage } from "./bus";\npostMessage(1)',
    'function start() { var self = this; self.postMessage(1); self.onmessage = null; }',
    'class Socket {\n  onmessage = () => {};\n}',
    'let onmessage;\nonmessage = 1',
    'frame.contentWindow\n  .postMessage(1, "*")',
    'postMessage("ready", "*")',
    'self.postMessage(1, location.origin)',
    'addEventListener("message", ({ data }) => (document.title = data))',
    'onmessage = ({ data }) => window.parent.show(data)',
    '/*\npostMessage(1); importScripts("a.js") */',
    'const sample = `\nself.postMessage(1)`',
  ])('a page may have %j', (source) => expect(useIn(source).isWorkerCode).toBe(false));

  test.each([
    ['new Worker("/search.js")', ['/search.js']],
    ['new window.SharedWorker(`/sync.js?v=${version}`)', ['/sync.js?v=']],
    ['navigator.serviceWorker.register("/offline.js")', ['/offline.js']],
    ['audio.audioWorklet.addModule("/tone.js")', ['/tone.js']],
    ['// new Worker("/home.js"); audio.addModule("/home.js")', []],
    ['class Worker {} new Worker("home"); routes.register("home")', []],
  ])('%s starts %j', (source, urls) => expect(useIn(source).urls).toEqual(urls));
});

test.each([
  ['@keyframes fade { to { opacity: 0 } }', '@keyframes a{to{opacity:0}}', ['@keyframes fade']],
  [
    '@font-face { font-family: "My Brand"; src: url(a.woff) } p { color: red }',
    'p{color:red}',
    ['@font-face', '@font-face my brand'],
  ],
  ['@counter-style dots { system: cyclic }', '', ['@counter-style dots']],
  [':root { --brand: red } p { color: var(--brand) }', 'p{color:red}', ['--brand']],
  ['.menu { z-index: 1000 }', '.menu{z-index:1}', ['z-index: 1000']],
  ['.x, #y { color: red }', '.x{color:red}', ['#y']],
  ['p { grid-template-areas: "head main" }', 'p{grid-template-areas:"a b"}', ['head', 'main']],
  ['p { counter-reset: step }', 'p{counter-reset:a}', ['step']],
  // What any minimizer does.
  ['.a { z-index: 5 } .a { z-index: 6 }', '.a{z-index:6}', []],
  ['.a { color: #ff0000 } .empty { /* none */ } @media print { .b {} }', '.a{color:red}', []],
  ['.a { z-index: 01 !important } .b { z-index: 1 }', '.a,.b{z-index:1}', []],
  ['@font-face { font-family: "My Brand" }', '@font-face{font-family:My Brand}', []],
  [
    '@-webkit-keyframes a { to { top: 0 } } @keyframes a { 100% { top: 0 } }',
    '@keyframes a{to{top:0}}',
    [],
  ],
  [
    'a[href$=".pdf"] { background: url(data:a;b{.c{}) }',
    'a[href$=".pdf"]{background:url("data:a")}',
    [],
  ],
  ['p { grid-row-start: top; grid-row-end: auto }', 'p{grid-row:top}', []],
])('from %s to %s, these names are lost: %j', (before, after, lost) => {
  expect(lostNames(before, after)).toEqual(lost);
});

test.each([
  ['/*! MIT */\nCODE\n//# sourceMappingURL=a.map', 'none'],
  ['"use strict";\nCODE;', 'none'],
  ['self._sentryDebugIds = {};CODE', 'none'],
  ['other code', 'none'],
  ['count++;\nCODE', 'statements'],
  ['// a\nCODE\nready("//");', 'statements'],
  ['$(function () {CODE});', 'wrapper'],
])('%j adds to CODE: %s', (after, kind) => expect(addedCode('CODE', after)).toBe(kind));
