// Who takes part in a replay. `splitChunks` makes a peer's setting from the number of pages.
const { createHash } = require('node:crypto');

const LIBRARY = /[\\/]node_modules[\\/]/;

/** Large libraries alone, what all pages share, and a file for each further set of pages. */
const granular = (pages) => ({
  chunks: 'all',
  maxInitialRequests: 25,
  minSize: 20_000,
  cacheGroups: {
    default: false,
    defaultVendors: false,
    large: {
      test: (module) => module.size() > 160_000 && LIBRARY.test(module.identifier()),
      name: (module) =>
        createHash('sha1')
          .update(module.identifier().split(LIBRARY).at(-1))
          .digest('hex')
          .slice(0, 8),
      priority: 30,
      reuseExistingChunk: true,
    },
    commons: { name: 'commons', minChunks: pages, priority: 20 },
    shared: { minChunks: 2, priority: 10, reuseExistingChunk: true },
  },
});

const PEERS = [
  { name: "webpack's default" },
  { name: "chunks: 'all'", splitChunks: () => ({ chunks: 'all' }) },
  {
    name: 'one vendors file',
    splitChunks: () => ({
      chunks: 'all',
      cacheGroups: { vendors: { test: LIBRARY, name: 'vendors', enforce: true } },
    }),
  },
  { name: 'granular', splitChunks: granular },
  { name: "profile: 'all'", options: { profile: 'all' } },
  { name: "profile: 'shared'", options: { profile: 'shared' } },
];

/** A file for each set of entries, so that no visit gets a byte that it does not need. */
const BOUND = {
  name: 'lower bound',
  splitChunks: () => ({
    chunks: 'all',
    minSize: 0,
    maxInitialRequests: Infinity,
    cacheGroups: { defaultVendors: false },
  }),
};

const ROWS = ['even', 'skewed'].flatMap((traffic) =>
  [1, 3, 10].map((pages) => ({ traffic, pages })),
);

/** `learns` is the traffic that it is told of, along with the history. */
const adaptiveFor = ({ traffic, pages }) => ({
  name: `adaptive, ${traffic}, ${pages}`,
  options: { visits: { pages } },
  learns: traffic,
});

const UNTAUGHT = { name: 'adaptive, no logs or history', options: {} };
const PATCHING = { name: 'adaptive with patches', options: { patches: true }, learns: 'even' };

module.exports = { adaptiveFor, BOUND, PATCHING, PEERS, ROWS, UNTAUGHT };
