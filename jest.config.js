const tier = (name) => ({
  displayName: name,
  roots: [`<rootDir>/__tests__/${name}`],
  testMatch: ['**/*.test.js'],
  globalSetup: '<rootDir>/__tests__/support/setup.js',
});

/** These test `dist/`, with real webpack. */
const tierOfBuilds = (name) => ({
  ...tier(name),
  // Jest's own sandbox loads webpack again for each file, and slows it down.
  runner: 'jest-light-runner/child-process',
  setupFiles: ['<rootDir>/__tests__/support/cores.js'],
  setupFilesAfterEnv: ['<rootDir>/__tests__/support/time-limit.js'],
});

module.exports = {
  projects: [
    { ...tier('unit'), transform: { '\\.ts$': '<rootDir>/__tests__/support/transform.js' } },
    tierOfBuilds('integration'),
    tierOfBuilds('e2e'),
  ],
  // For the unit tier. support/time-limit.js has the limit of the others.
  testTimeout: 20_000 + 100 * Number(process.env.PROPERTY_RUNS ?? 0),
  testSequencer: '<rootDir>/__tests__/support/sequencer.js',
  maxWorkers: 2,
};
