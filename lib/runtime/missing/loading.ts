/**
 * An entry that loads its own bundles must still run when it did without them.
 *
 * From a plain script tag it writes tags for them, so the parser runs them, and so the entry, before
 * it goes on. A deferred or added script cannot hold the page up. There the waiting entries of all
 * runtimes take turns in their order, and DOMContentLoaded is held back until the last has started.
 */
import type { Chunk, Compilation } from 'webpack';
import { escapeRegExp } from '../../basics/regexp';
import { patternOf } from './file-names';

export function loadingCode(
  compilation: Compilation,
  runtime: Chunk,
  filesById: Record<string, string>,
): string {
  const { onChunksLoaded: wait, createScriptUrl } = compilation.compiler.webpack.RuntimeGlobals;
  const { trustedTypes, crossOriginLoading } = compilation.outputOptions;
  // webpack's policy for Trusted Types makes no HTML.
  const mayWrite = !trustedTypes;
  return `if (typeof document == "undefined") return;
var files = ${JSON.stringify(filesById)};
${baseCode(compilation, runtime)}
var page = self["core-library loading"] || (self["core-library loading"] = { turns: [], loading: {} });
var wait = ${wait};
var lacks = function (id) { return files[id] && !${wait}.j(id); };
var complain = function (id, why) {
	self.console.error("[core-library] An entry cannot start without " + base + files[id] + ": " + why);
};
var toTag = function (id, own) {
	var tag = document.createElement("script");
	var crossOrigin = own.crossOrigin || ${JSON.stringify(crossOriginLoading)};
	if (own.nonce) tag.setAttribute("nonce", own.nonce);
	if (crossOrigin) tag.crossOrigin = crossOrigin;
	tag.src = ${trustedTypes ? `${createScriptUrl}(base + files[id])` : 'base + files[id]'};
	return tag;
};
var nextTurn = function () {
	var turn = page.turns[0];
	if (!turn && page.isHolding) {
		page.isHolding = false;
		document.dispatchEvent(new Event("DOMContentLoaded", { bubbles: true }));
	}
	if (!turn || turn.urls.some(function (url) { return page.loading[url]; })) return;
	try { page.turns.shift().start(); } finally { nextTurn(); }
};
var add = function (id, own) {
	var url = base + files[id];
	if (page.loading[url]) return url;
	var tag = toTag(id, own);
	tag.onload = tag.onerror = function () {
		page.loading[url] = false;
		if (lacks(id)) complain(id, "it did not load.");
		nextTurn();
	};
	page.loading[url] = document.head.appendChild(tag);
	return url;
};
${wait} = function (result, ids, start, priority) {
	var missing = (ids || []).filter(lacks);
	if (!missing.length && (!ids || !page.turns.length)) return wait(result, ids, start, priority);
	var own = document.currentScript || {};
	if (own.integrity) {
		missing.forEach(function (id) { complain(id, "its tag has an integrity hash, so list that file with one too."); });
		return wait(result, ids, start, priority);
	}
	var run = function () {
		Object.defineProperty(document, "currentScript", { value: own.nodeType ? own : null, configurable: true });
		try { return start(); } finally { delete document.currentScript; }
	};
	var takeTurn = function (step) {
		page.turns.push({ urls: missing.filter(lacks).map(function (id) { return add(id, own); }), start: step });
	};
	var blocks = document.readyState == "loading" && own.src && !own.async && !own.defer;
	var writes = ${mayWrite} && blocks && !page.turns.length && document.contentType == "text/html";
	// The window hears of it before the document does.
	addEventListener("DOMContentLoaded", function (event) {
		// A browser ignores what an added script writes.
		if (writes && missing.some(lacks)) takeTurn(wait);
		writes = false;
		if (!page.turns.length) return;
		event.stopImmediatePropagation();
		page.isHolding = true;
	}, true);
	if (!writes) return takeTurn(function () { wait(0, ids, run, priority); wait(); });
	document.write(missing.map(function (id) { return toTag(id, own).outerHTML; }).join(""));
	return wait(result, ids, run, priority);
};`;
}

/** A site with no lazy code has never needed a right `publicPath`, so the runtime's own URL comes first. */
function baseCode(compilation: Compilation, runtime: Chunk): string {
  const { publicPath } = compilation.outputOptions;
  const hash = compilation.hash ?? 'unknown';
  const given =
    !publicPath || publicPath === 'auto' ? '' : compilation.getPath(publicPath, { hash });
  // A server may add a hash of its own before the extension.
  const stem = patternOf(compilation, runtime).replace(/(\.\w+)?$/, '*');
  const ending = `^(.*/)${stem.split(/\*+/).map(encodeURI).map(escapeRegExp).join('[^/]*')}$`;
  return `var ownUrl = ((document.currentScript || {}).src || "").replace(/[?#].*/, "");
var found = new RegExp(${JSON.stringify(ending)}).exec(ownUrl);
var base = found ? found[1] : ${JSON.stringify(given)};`;
}
