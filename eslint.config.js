const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = defineConfig(
  { ignores: ['**/dist/'] },
  js.configs.recommended,
  {
    files: ['lib/**/*.{ts,tsx,mts}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'lib/**/tsconfig.json'] } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['__tests__/**/*.js', 'examples/*/src/**/*.js', 'examples/two-apps/*/*.js'],
    languageOptions: { globals: { ...globals.browser, ...globals.jest } },
  },
);
