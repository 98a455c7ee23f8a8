module.exports = {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.js'],
  // Tests run the built package, as users do.
  transform: {},
  testTimeout: 120_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: '1GB',
};
