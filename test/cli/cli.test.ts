import { scratchProject } from '../support/package';

const ROUTES = "Router().get('/users/:id', function user() {}).get('/users/me', function me() {})";
const COMMON_JS = "const { Router } = require('polaris-router');";
const ESM = "import { Router } from 'polaris-router';";

const project = scratchProject();
const { cli } = project;
project.write({
  'plain.cjs': `${COMMON_JS} module.exports = ${ROUTES};`,
  'named.cjs': `${COMMON_JS} Object.assign(exports, { api: ${ROUTES} });`,
  'default.mjs': `${ESM} export default await ${ROUTES};`,
  'typed.ts': `${ESM} const router: Router = ${ROUTES}; export default router;`,
  'listens.mjs': `${ESM} import express from 'express'; export const router = ${ROUTES};
      console.log('starting'); export const app = express().use('/v1', router); app.listen(0, '127.0.0.1');`,
  'several.mjs': `${ESM} export const a = Router(), b = ${ROUTES};`,
  'busy.cjs': `${COMMON_JS} module.exports = ${ROUTES}; setInterval(() => {}, 1000);`,
  'links.cjs': `${COMMON_JS} module.exports = Router().get('/a', require('polaris-router').named('home'), function a() {});`,
  'tie.cjs': `${COMMON_JS} module.exports = Router().get('/:a', () => {}).get('/:b', () => {});`,
  'escape.cjs': `${COMMON_JS} module.exports = Router().get('/\\x1bc\\x9b', () => {});`,
  'large.cjs': `${COMMON_JS} module.exports = Router(); for (let i = 0; i < 5000; i++) module.exports.get('/r' + i, () => {});`,
  'throws.cjs': "throw new Error('no database');",
  'rejects.cjs': `${COMMON_JS} module.exports = Router();
      (async () => { await new Promise((done) => setTimeout(done, 100)); module.exports.get('/users/{id}', () => {}); })();`,
  'late\x1b.cjs': `${COMMON_JS} module.exports = Router(); setTimeout(() => { throw '\\x1b[2J\\x9b'; }, 10);`,
  'exits\x1b.cjs': 'process.exit(0);',
  'catches.cjs': `${COMMON_JS} module.exports = Router(); try { module.exports.get('/(', () => {}); } catch {}`,
  'catches-stock.cjs': `const app = require('express')().get('/', () => {}); (async () => app.get('/:a?', () => {}))().catch(() => {});`,
  'fails.cjs': `${COMMON_JS} module.exports = Router(); process.exitCode = 1;`,
  'factory.cjs': 'module.exports = () => {};',
  'never.cjs': 'setInterval(() => {}, 1000);',
  'factories.mjs': `export const broken = async () => { throw new Error('no database'); }, stuck = () => new Promise(() => {}), idle = () => {};`,
  'empty.cjs': `${COMMON_JS} module.exports = Router();`,
  'killed.cjs': "process.kill(process.pid, 'SIGKILL');",
  'methods.json':
    '{ "version": 1, "accepted": [{ "kind": "tie", "method": ["GET"], "patterns": [] }] }',
  'latin1.json': Buffer.from('{ "version": 1, "accepted": [], "reason": "café" }', 'latin1'),
  'conflicted.json': '{ "version": 1, "accepted": [\n<<<<<<< HEAD\n] }',
  'newer.json': '{ "version": 2 }',
});

const TABLE = `METHOD  PATTERN     PARAMS  HANDLERS
GET     /users/me           me
GET     /users/:id  id      user
`;

test.concurrent.each([
  'plain.cjs',
  'named.cjs',
  'default.mjs',
  'listens.mjs',
  'several.mjs --export b',
  '-- plain.cjs',
])('routes %s', async (rest) => {
  expect(await cli(`routes ${rest}`)).toMatchObject({ status: 0, stdout: TABLE });
});

test.concurrent('takes TypeScript through a loader', async () => {
  expect(await cli('routes typed.ts', { NODE_OPTIONS: '--import tsx' })).toMatchObject({
    status: 0,
    stdout: TABLE,
  });
});

test.concurrent('says so if it gave up waiting', async () => {
  expect(await cli('routes busy.cjs --timeout 1')).toEqual({
    status: 0,
    stdout: TABLE,
    stderr: expect.stringContaining('still busy after 1 s'),
  });
});

test.concurrent("shows a route's name", async () => {
  expect((await cli('routes links.cjs')).stdout).toMatch(/HANDLERS +NAME\nGET +\/a +a +home\n/);
});

test.concurrent('explain', async () => {
  expect((await cli('explain plain.cjs /users/me')).stdout).toMatch(
    /\nroute +\/users\/me +me +a literal segment beats any other\nroute +\/users\/:id +id="me"/,
  );
  expect((await cli('explain plain.cjs post /users/me')).stdout).toBe('No layer matches.\n');
  expect(JSON.parse((await cli('explain listens.mjs GET /users/7 --json')).stdout)).toMatchObject([
    { params: { id: '7' } },
  ]);
});

test.concurrent('check exits with 1 on findings', async () => {
  expect(await cli('check plain.cjs')).toMatchObject({
    status: 0,
    stdout: 'Checked 2 routes.\nNo findings.\n',
  });
  expect(await cli('check tie.cjs')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Example: GET /x'),
  });
  expect(JSON.parse((await cli('check --json tie.cjs')).stdout)).toMatchObject([{ kind: 'tie' }]);
});

test.concurrent('prints all of a long report, and no control characters', async () => {
  expect(JSON.parse((await cli('routes large.cjs --json')).stdout)).toHaveLength(5000);
  expect((await cli('routes escape.cjs')).stdout).toContain('/\\u001bc\\u009b');
  expect((await cli('routes escape.cjs --json')).stdout).toContain('/\\u001bc\\u009b');
});

test.concurrent('--help', async () => {
  expect(await cli('--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('polaris-router explain MODULE'),
  });
});

test.concurrent.each([
  ['', 'no command given'],
  ['list plain.cjs', 'unknown command "list"'],
  ['routes', 'needs a MODULE'],
  ['routes plain.cjs extra', 'unexpected argument "extra"'],
  ['routes plain.cjs --yaml', "Unknown option '--yaml'"],
  ['explain plain.cjs GET', 'needs a URL'],
  ['explain plain.cjs FETCH /a', 'unknown method'],
  ['check plain.cjs --syntax express3', 'unknown syntax'],
  ['check plain.cjs --baseline package.json --accept', 'is no baseline'],
  ['check plain.cjs --baseline conflicted.json', 'unexpected < at line 2, column 1'],
  ['check plain.cjs --baseline newer.json', 'needs a newer polaris-router'],
  ['routes missing\n.js', 'cannot find the module missing\\u000a.js'],
  ['routes throws.cjs', 'no database'],
  ['check rejects.cjs', '{id} is optional text'],
  ['check late\x1b.cjs', 'late\\u001b.cjs threw while loading:\n\\u001b[2J\\u009b'],
  ['check exits\x1b.cjs', 'exits\\u001b.cjs ended the process'],
  ['check catches.cjs', 'Unclosed ('],
  ['check catches-stock.cjs', 'Unexpected ?'],
  ['check fails.cjs', 'set the exit status 1'],
  ['routes factory.cjs', 'no app turned up'],
  ['routes never.cjs --timeout 0.2', 'no app turned up in never.cjs within 0.2 s'],
  ['routes several.mjs', 'several routers: a, b'],
  ['routes several.mjs --export c', 'no router named c'],
  ['check factories.mjs --export make', 'It has: broken, idle, stuck.'],
  ['check factories.mjs --export broken', 'no database'],
  ['check factories.mjs --export stuck', 'stuck() of factories.mjs never settled'],
  ['check factories.mjs --export idle', 'no app turned up'],
  ['check empty.cjs --json', 'declared no routes'],
  ['check killed.cjs', 'before it had loaded (SIGKILL)'],
  [
    'check plain.cjs --import missing',
    '--import missing threw while loading:\nError [ERR_MODULE_NOT_FOUND]',
  ],
  ['check plain.cjs --baseline methods.json', 'entry 1 of'],
  ['check plain.cjs --baseline latin1.json --accept', 'not valid for encoding utf-8'],
  ['check plain.cjs --format xml', 'unknown format "xml"'],
  ['check plain.cjs --format github --json', 'contradicts'],
  ['routes plain.cjs --format github', 'go with check'],
])('%j exits with 2', async (line, message) => {
  expect(await cli(line)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
