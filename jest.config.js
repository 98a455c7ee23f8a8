module.exports = {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.js'],
  // Jest's own sandbox loads webpack again for each file, and slows it down.
  runner: 'jest-light-runner/child-process',
  globalSetup: '<rootDir>/__tests__/support/setup.js',
  setupFiles: ['<rootDir>/__tests__/support/cores.js'],
  testSequencer: '<rootDir>/__tests__/support/sequencer.js',
  maxWorkers: 2,
};
