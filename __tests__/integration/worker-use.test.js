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
