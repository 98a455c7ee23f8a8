import type { Compilation } from 'webpack';

/** An entry that a script adds to a loaded page has no later event that says "this is all". */
const PATIENCE_IN_MS = 5000;

/**
 * ES5 that names the bundles which an entry still lacks when its page has loaded. It does nothing
 * on a page that lists them first. `self.console` outlives a minifier's `drop_console`.
 */
export function namingCode({ compiler }: Compilation, filesById: Record<string, string>): string {
  const wait = compiler.webpack.RuntimeGlobals.onChunksLoaded;
  return `var files = ${JSON.stringify(filesById)};
var wait = ${wait};
${wait} = function (result, ids, start, priority) {
	if (ids) ids.forEach(function (id) {
		if (!files[id] || ${wait}.j(id)) return;
		var check = function () {
			if (!${wait}.j(id)) self.console.error("[core-library] An entry cannot start: this page lacks a script tag for " + files[id] + ". Add it, or set onMissing: 'load'.");
		};
		if (self.document && document.readyState != "complete") addEventListener("load", check);
		else setTimeout(check, ${PATIENCE_IN_MS});
	});
	return wait(result, ids, start, priority);
};`;
}
