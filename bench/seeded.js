const { createHash } = require('node:crypto');

/** Returns a function that gives the same numbers from 0 to 1 for the same seed, a number or a text. */
function seeded(seed) {
  let state =
    typeof seed === 'number' ? seed : createHash('sha256').update(seed).digest().readUInt32BE();
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const pick = (list, random) => list[Math.floor(random() * list.length)];

module.exports = { pick, seeded };
