import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

// What each folder of src may import: the drawing in docs/architecture.md.
const IMPORTS = {
  pattern: [],
  path: ['pattern'],
  router: ['pattern'],
  check: ['pattern', 'router'],
  express: ['pattern', 'router'],
  links: ['pattern', 'path', 'router', 'express'],
  api: ['pattern', 'router', 'check', 'links', 'express'],
  contract: ['pattern', 'router', 'check', 'express'],
  cli: ['pattern', 'router', 'check', 'express', 'api', 'contract'],
};

// Inside these folders, each subfolder may import only from those before it.
const SUBFOLDERS = {
  pattern: ['tree', 'syntax', 'match', 'rank', 'typing'],
  router: ['table', 'registry', 'examples', 'order', 'overtaking', 'dispatch', 'declare'],
  contract: ['validate', 'openapi'],
};

// These folders run in browsers too.
const WITHOUT_NODE = ['pattern', 'path'];

function importRules(folder, subfolder) {
  const allowed = [folder, ...IMPORTS[folder]];
  const siblings = SUBFOLDERS[folder] ?? [];
  const forbidden = [
    ...Object.keys(IMPORTS).filter((each) => !allowed.includes(each)),
    ...(subfolder ? siblings.slice(siblings.indexOf(subfolder) + 1) : []),
  ];
  const patterns = [
    {
      regex: `^(?:\\.\\./)+(?:${forbidden.join('|')})/`,
      message: 'Imports run one way: see docs/architecture.md.',
    },
    { regex: '^polaris-router', message: 'Import the file itself.' },
    {
      regex: '^express$',
      allowTypeImports: true,
      message: 'Express is never imported at run time.',
    },
  ];
  if (WITHOUT_NODE.includes(folder)) {
    patterns.push({
      regex: '^(?:node:|parseurl$|express$)',
      message: `src/${folder} knows nothing of Node or HTTP.`,
    });
  }
  if (subfolder === 'table' || subfolder === 'order') {
    patterns.push({
      regex: '^(?:node:|express$)',
      message: `src/router/${subfolder} knows nothing of req and res.`,
    });
  }
  return {
    files: [`src/${folder}/${subfolder ? `${subfolder}/` : ''}**`],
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
  Object.keys(IMPORTS).flatMap((folder) =>
    [undefined, ...(SUBFOLDERS[folder] ?? [])].map((subfolder) => importRules(folder, subfolder)),
  ),
);
