import { scratchProject } from './support/package';

const ROUTES = "Router().get('/users/:id', function user() {}).get('/users/me', function me() {})";
const COMMON_JS = "const { Router } = require('polaris-router');";
const ESM = "import { Router } from 'polaris-router';";

let project;
const cli = (line, env) => project.node([project.bin, ...line.split(' ').filter(Boolean)], env);

beforeAll(() => {
  project = scratchProject();
  project.write({
    'plain.cjs': `${COMMON_JS} module.exports = ${ROUTES};`,
    'named.cjs': `${COMMON_JS} Object.assign(exports, { api: ${ROUTES} });`,
    'default.mjs': `${ESM} export default await ${ROUTES};`,
    'typed.ts': `${ESM} const router: Router = ${ROUTES}; export default router;`,
    'listens.mjs': `${ESM} import express from 'express'; export const router = ${ROUTES};
      console.log('starting'); express().use(router).listen(0, '127.0.0.1');`,
    'several.mjs': `${ESM} export const a = Router(), b = ${ROUTES};`,
    'tie.cjs': `${COMMON_JS} module.exports = Router().get('/:a', () => {}).get('/:b', () => {});`,
    'escape.cjs': `${COMMON_JS} module.exports = Router().get('/\\x1bc\\x9b', () => {});`,
    'large.cjs': `${COMMON_JS} module.exports = Router(); for (let i = 0; i < 5000; i++) module.exports.get('/r' + i, () => {});`,
    'throws.cjs': "throw new Error('no database');",
    'exits.cjs': 'process.exit(0);',
    'app.cjs': "module.exports = require('express')();",
  });
});
afterAll(() => project.remove());

const TABLE = `METHOD  PATTERN     PARAMS  HANDLERS
GET     /users/me           me
GET     /users/:id  id      user
`;

test.each(['plain.cjs', 'named.cjs', 'default.mjs', 'listens.mjs', 'several.mjs --export b'])(
  'routes %s',
  (rest) => {
    expect(cli(`routes ${rest}`)).toMatchObject({ status: 0, stdout: TABLE });
  },
);

test('takes TypeScript through a loader', () => {
  expect(cli('routes typed.ts', { NODE_OPTIONS: '--import tsx' })).toMatchObject({
    status: 0,
    stdout: TABLE,
  });
});

test('explain', () => {
  expect(cli('explain plain.cjs /users/me').stdout).toMatch(
    /\nroute +\/users\/me +me +a literal segment beats any other\nroute +\/users\/:id +id="me"/,
  );
  expect(cli('explain plain.cjs post /users/me').stdout).toBe('No layer matches.\n');
  expect(JSON.parse(cli('explain listens.mjs GET /users/7 --json').stdout)).toMatchObject([
    { params: { id: '7' } },
  ]);
});

test('check exits with 1 on findings', () => {
  expect(cli('check plain.cjs')).toMatchObject({ status: 0, stdout: 'No findings.\n' });
  expect(cli('check tie.cjs')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Example: GET /x'),
  });
  expect(JSON.parse(cli('check --json tie.cjs').stdout)).toMatchObject([{ kind: 'tie' }]);
});

test('prints all of a long report, and no control characters', () => {
  expect(JSON.parse(cli('routes large.cjs --json').stdout)).toHaveLength(5000);
  expect(cli('routes escape.cjs').stdout).toContain('/\\u001bc\\u009b');
  expect(cli('routes escape.cjs --json').stdout).toContain('/\\u001bc\\u009b');
});

test('--help', () => {
  expect(cli('--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('polaris-router explain MODULE'),
  });
});

test.each([
  ['', 'no command given'],
  ['list plain.cjs', 'unknown command "list"'],
  ['routes', 'needs a MODULE'],
  ['routes plain.cjs extra', 'unexpected argument "extra"'],
  ['routes plain.cjs --yaml', "Unknown option '--yaml'"],
  ['explain plain.cjs GET', 'needs a URL'],
  ['explain plain.cjs FETCH /a', 'unknown method'],
  ['routes missing.js', 'cannot find the module missing.js'],
  ['routes throws.cjs', 'no database'],
  ['check exits.cjs', 'ended the process'],
  ['routes app.cjs', 'exports no polaris router'],
  ['routes several.mjs', 'several routers: a, b'],
  ['routes several.mjs --export c', 'no router named c'],
])('"%s" is misuse', (line, message) => {
  expect(cli(line)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
