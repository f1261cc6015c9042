import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

// What each folder of src may import: the drawing in docs/architecture.md.
const IMPORTS = {
  text: [],
  tree: [],
  syntax: ['tree'],
  match: ['tree', 'syntax'],
  rank: ['tree'],
  typing: ['syntax'],
  toolkit: ['tree', 'syntax', 'match', 'typing'],
  table: ['tree', 'syntax', 'match', 'rank'],
  dispatch: ['tree', 'syntax', 'match', 'rank', 'table'],
  inspect: ['tree', 'syntax', 'match', 'rank', 'table', 'dispatch'],
  router: ['tree', 'syntax', 'typing', 'table', 'dispatch', 'inspect'],
  cli: ['syntax', 'inspect', 'router'],
};
const KNOWS_HTTP = ['dispatch', 'router', 'cli'];

function importRules([folder, allowed]) {
  const patterns = [
    {
      regex: `^\\.\\./(?!(?:${['text', ...allowed].join('|')})/)`,
      message: `src/${folder} may import only from: ${['text', ...allowed].join(', ')}.`,
    },
    { regex: '^polaris-router', message: 'Import the file itself.' },
    {
      regex: '^express$',
      allowTypeImports: true,
      message: 'Express is never imported at run time.',
    },
  ];
  if (!KNOWS_HTTP.includes(folder)) {
    patterns.push({
      regex: '^(?:node:|parseurl$|express$)',
      message: `src/${folder} knows nothing of Node or HTTP.`,
    });
  }
  return {
    files: [`src/${folder}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'coverage', '.scratch-*']),
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['src/**/*.ts', 'examples/**/*.ts', 'bench/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-eval': 'error',
      'no-new-func': 'error',
    },
  },
  Object.entries(IMPORTS).map(importRules),
);
