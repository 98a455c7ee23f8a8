/** Parses a script to see whether it is a worker's code, and which workers it starts. */
import type { Compilation, javascript } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';

export interface WorkerUse {
  isWorkerCode: boolean;
  /** The literal URLs of the workers and worklets that the script starts. */
  urls: string[];
}

type Argument = Parameters<javascript.JavascriptParser['evaluateExpression']>[0];
interface CallExpression {
  arguments: { type: string; range?: [number, number] }[];
}

/** Most scripts have none of these words, and need not be parsed again. */
const WORKER_KEYWORDS =
  /importScripts|register(Processor|Paint)|postMessage|on(message|connect|fetch|install)\b|['"`](message|connect|fetch|install|activate|push)['"`]|__WB_MANIFEST|[Cc]omlink|Work(er|box)|addModule/;
/** These methods may be called on any variable, and the parser has no hook for that. */
const STARTING_METHOD =
  /(?:(?:[sS]erviceWorker|[sS]w)\??\.register|\.addModule|\bWorkbox)\(\s*['"`]([^'"`\n]*)/g;
const SCOPES = ['', 'self.', 'globalThis.'];
const FUNCTIONS = ['importScripts', 'registerProcessor', 'registerPaint'];
const HANDLERS = ['onmessage', 'onconnect', 'onfetch', 'oninstall'];
const EVENTS = ['connect', 'fetch', 'install', 'activate', 'push'];

export function findWorkerUse({ compiler }: Compilation, source: string): WorkerUse {
  const use: WorkerUse = { isWorkerCode: false, urls: [] };
  if (!WORKER_KEYWORDS.test(source)) return use;
  const parser = new compiler.webpack.javascript.JavascriptParser('auto');
  const { hooks } = parser;
  const stringArgument = (
    { arguments: all }: CallExpression,
    index: number,
  ): string | undefined => {
    const argument = all[index];
    if (!argument || argument.type === 'SpreadElement') return undefined;
    const value = parser.evaluateExpression(argument as Argument);
    // For `'/search.js?v=' + version`, the prefix is enough.
    return value.asString() ?? (value.prefix ?? value.quasis?.[0])?.asString();
  };
  const noteIf = (isWorkerCode: boolean): undefined => void (use.isWorkerCode ||= isWorkerCode);
  const noteUrl = (call: CallExpression): undefined =>
    void use.urls.push(stringArgument(call, 0) ?? '');

  // A window's `postMessage` takes an origin as the second argument.
  const hasOrigin = (call: CallExpression): boolean => {
    const [start, end] = call.arguments[1]?.range ?? [0, 0];
    return Boolean(stringArgument(call, 1)) || /origin/i.test(source.slice(start, end));
  };
  // Pages get messages too, so a listener counts only if the script uses no `window` or `document`.
  let [listens, usesPage] = [false, false];
  const noteEvent = (event: string): undefined => {
    if (event === 'message') listens = true;
    else noteIf(EVENTS.includes(event));
  };
  for (const name of ['document', 'window']) {
    const note = (): undefined => void (usesPage = true);
    hooks.expressionMemberChain.for(name).tap(PLUGIN_NAME, note);
    hooks.callMemberChain.for(name).tap(PLUGIN_NAME, note);
    hooks.assignMemberChain.for(name).tap(PLUGIN_NAME, note);
  }

  // The parser calls these hooks only for globals, not for a local variable of the same name.
  for (const scope of SCOPES) {
    for (const name of FUNCTIONS) hooks.call.for(scope + name).tap(PLUGIN_NAME, () => noteIf(true));
    hooks.call.for(`${scope}postMessage`).tap(PLUGIN_NAME, (call) => noteIf(!hasOrigin(call)));
    hooks.call
      .for(`${scope}addEventListener`)
      .tap(PLUGIN_NAME, (call) => noteEvent(stringArgument(call, 0) ?? ''));
    hooks.expression.for(`${scope}__WB_MANIFEST`).tap(PLUGIN_NAME, () => noteIf(true));
  }
  for (const name of HANDLERS)
    hooks.assign.for(name).tap(PLUGIN_NAME, () => noteEvent(name.slice(2)));
  for (const name of ['self', 'globalThis']) {
    // As in `const scope = self`, which TypeScript's workers often start with.
    hooks.canRename.for(name).tap(PLUGIN_NAME, () => true);
    hooks.assignMemberChain
      .for(name)
      .tap(PLUGIN_NAME, (_, members) => noteEvent(/^on(.*)/.exec(members.join('.'))?.[1] ?? ''));
  }
  for (const scope of [...SCOPES, 'window.']) {
    for (const name of ['Worker', 'SharedWorker'])
      hooks.new.for(scope + name).tap(PLUGIN_NAME, noteUrl);
  }

  hooks.program.tap(PLUGIN_NAME, (_program, comments) => {
    let [code, position] = ['', 0];
    for (const { range: [start, end] = [0, 0] } of comments) {
      code += source.slice(position, start);
      position = end;
    }
    code += source.slice(position);
    for (const [, url = ''] of code.matchAll(STARTING_METHOD)) use.urls.push(url);
    noteIf(/comlink/i.test(code) && /\bexpose\s*\(/.test(code));
  });

  try {
    void parser.parse(source, {} as never);
  } catch {
    // The syntax needs a parser plugin. Assume a worker, since a self-contained entry always works.
    use.isWorkerCode = true;
  }
  noteIf(listens && !usesPage);
  return use;
}
