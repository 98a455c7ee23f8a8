// The light runner has no time limit of its own, so a test that hangs would hold up the whole run.
const { addEventHandler } = require('jest-circus');

// A longer search of random sites gets more.
const DEFAULT_LIMIT_IN_MS = 300_000 + 30_000 * Number(process.env.PROPERTY_RUNS ?? 0);

/** Gives a function that fails if `step` has not ended in time. */
function withTimeLimit(step, limit = DEFAULT_LIMIT_IN_MS) {
  return async () => {
    let timer;
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`Not done after ${limit} ms.`)), limit);
    });
    try {
      await Promise.race([step(), late]);
    } finally {
      clearTimeout(timer);
    }
  };
}

addEventHandler(({ name }, { currentDescribeBlock }) => {
  const added = { add_test: currentDescribeBlock.children, add_hook: currentDescribeBlock.hooks };
  const last = added[name]?.at(-1);
  if (last) last.fn = withTimeLimit(last.fn, last.timeout);
});
