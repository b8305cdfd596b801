import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['assets/player.js', 'dist/', 'packed/', 'target/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['viewer.js', 'web/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['assets/**/*.js'], languageOptions: { globals: globals.node } },
  // These run in Node, and pass functions to the page.
  { files: ['web/tests/**/*.js', 'scripts/**/*.js'], languageOptions: { globals: { ...globals.node, ...globals.browser, fastatlas: 'readonly' } } },
];
