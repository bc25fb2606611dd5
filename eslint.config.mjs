import js from '@eslint/js';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import ts from 'typescript-eslint';

// Who may import what; docs/developers/architecture.md gives the layout that these rules keep.
const REFUSALS = {
  node: { regex: '^node:', message: 'This code also runs in the window, which has no Node.' },
  electron: {
    regex: '^electron($|/)',
    message: 'Only main and preload know Electron: the other doors run without it.',
  },
  vtk: { regex: '^@kitware/', message: 'Only renderer/viewports knows vtk.js.' },
  vue: { regex: '^(vue|pinia|reka-ui|@lucide/vue)$', message: 'Only the renderer knows Vue.' },
  backEnd: { regex: '^(\\.\\./)+electron/', message: 'Reach the services through shared/api.' },
  command: { regex: '^(\\.\\./)+cli/', message: 'What the command shares with others belongs in the services.' },
  frontEnd: { regex: '^(\\.\\./)+renderer/', message: 'Nothing depends on the renderer.' },
};

/** Refuses every import above, except the named ones. */
function mayImport(files, ...allowed) {
  const patterns = Object.entries(REFUSALS).flatMap(([name, refusal]) => (allowed.includes(name) ? [] : [refusal]));
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
    message,
  }));
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...dynamic] },
  };
}

export default ts.config(
  { ignores: ['dist', 'release', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/essential'],
  {
    rules: {
      eqeqeq: 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_$', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: ts.parser }, globals: globals.browser } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['test/{e2e,install,perf}/**'], languageOptions: { globals: globals.browser } },
  mayImport(['shared/**']),
  mayImport(['electron/**'], 'node'),
  mayImport(['electron/{main,preload}/**'], 'node', 'electron'),
  mayImport(['renderer/**'], 'vue'),
  mayImport(['renderer/viewports/**'], 'vue', 'vtk'),
  {
    files: ['renderer/stores/**'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Uint8', 'Int8', 'Uint16', 'Int16', 'Uint32', 'Int32', 'Float32', 'Float64'].map((type) => ({
          name: `${type}Array`,
          message: 'Stores hold no voxels: Vue would watch every one.',
        })),
      ],
    },
  },
);
