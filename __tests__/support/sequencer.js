// With no times from an earlier run, Jest goes by size, and some of the slowest files are small.
const { default: Sequencer } = require('@jest/test-sequencer');

const SLOW =
  /[\\/](ecosystem|example|ui\.|stability|command|bypass\.|patches-browser|frameworks|setups|[\w-]*property)[^\\/]*$/;

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
};
