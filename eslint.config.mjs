import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const PATTERNS = ['syntax', 'match', 'rank', 'table'];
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
  registry: ['tree', 'syntax', 'table'],
  order: ['syntax', 'match', 'rank', 'table', 'registry'],
  overtaking: ['registry', 'order'],
  dispatch: ['syntax', 'tree', 'match', 'registry', 'order', 'overtaking'],
  monitor: ['syntax', 'registry', 'dispatch'],
  inspect: ['tree', 'syntax', 'match', 'rank', 'table', 'registry', 'order', 'overtaking'],
  links: [...PATTERNS, 'toolkit', 'typing', 'registry', 'order', 'overtaking', 'dispatch'],
  router: [
    ...PATTERNS,
    'typing',
    'registry',
    'order',
    'overtaking',
    'dispatch',
    'monitor',
    'inspect',
    'links',
  ],
  adopt: ['registry', 'monitor', 'router'],
  validate: ['typing'],
  openapi: ['tree', 'match', 'table', 'registry', 'order', 'inspect', 'validate'],
  cli: ['syntax', 'registry', 'monitor', 'inspect', 'router', 'adopt', 'openapi'],
};
const KNOWS_HTTP = [
  'registry',
  'order',
  'overtaking',
  'dispatch',
  'links',
  'router',
  'adopt',
  'validate',
  'openapi',
  'cli',
];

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
  if (folder === 'order') {
    patterns.push({
      regex: '^(?:node:|express$)',
      message: 'src/order knows nothing of req and res.',
    });
  }
  return {
    files: [`src/${folder}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'coverage']),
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
  {
    files: ['**/*.cjs'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: { console: false, process: false, setImmediate: false },
    },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  Object.entries(IMPORTS).map(importRules),
);
