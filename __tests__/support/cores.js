// A thread takes far longer to start than a made-up site takes to minify or to patch. So builds in a
// test's own process are told of one core, unless the test asks for more.
const os = require('node:os');

let cores = 1;
os.availableParallelism = () => cores;

/** Runs `step` with minimizers in a thread, and patches in two, on any machine. */
async function withThreads(step) {
  const before = cores;
  cores = 2;
  try {
    return await step();
  } finally {
    cores = before;
  }
}

/** The same, for all tests of a file. */
function useThreads() {
  beforeAll(() => void (cores = 2));
  afterAll(() => void (cores = 1));
}

module.exports = { useThreads, withThreads };
