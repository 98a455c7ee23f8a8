// V8 optimizes and collects on spare cores. Tests leave none, so this has it do less of both there.
const v8 = require('node:v8');
const { isMainThread } = require('node:worker_threads');

// Other releases have other flags.
if (isMainThread && process.versions.node.startsWith('20.')) {
  v8.setFlagsFromString('--interrupt-budget=1000000');
  v8.setFlagsFromString('--no-parallel-scavenge');
}
