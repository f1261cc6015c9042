import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { transformSync } from 'esbuild';
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { routerOf } from 'polaris-router';
import { openapi } from 'polaris-router/openapi';
import request from 'supertest';
import { app } from '../../examples/api/app';
import { expectValid, operationsOf } from '../contract/openapi/valid';
import { scratchProject } from '../support/package';
import { startServer } from '../support/process';

const base = JSON.parse(readFileSync('examples/api/openapi-base.json', 'utf8'));
const gaps = [];
const document = openapi(app, { ...base, onGap: (gap) => gaps.push(gap) });
const first = { id: 1, name: 'first' };

let server;
beforeAll(async () => void (server = await startServer('examples/api/server.ts')));
afterAll(() => server.stop());

test('the example server answers the requests that it suggests', async () => {
  const { url, output } = server;
  expect(url).not.toContain(':3000');
  expect(output).toContain(`curl ${url}/users/me\n`);
  const client = request(url);
  const demo = { authorization: 'Bearer demo' };
  const password = 'open sesame';
  await client.get('/users/me').expect(first);
  await client.get('/users/2').expect({ id: 2, name: 'second' });
  await client.get('/users/second').expect({ id: 2, name: 'second' });
  await client.get('/users?limit=1').expect([first]);
  await client.post('/users').send({ name: 'third' }).expect(201).expect('location', '/users/3');
  await client.post('/users').expect(400, /no body was sent/);
  const { body } = await client.post('/users').send({ name: '' }).expect(400);
  expect(body).toEqual({ issues: [{ in: 'body', path: ['name'], message: expect.any(String) }] });
  await client.get('/users/third').expect({ id: 3, name: 'third' });
  await client.post('/login').send({ name: 'third', password }).expect(401);
  await client
    .get('/account')
    .set(demo)
    .expect({ ...first, joinedAt: '2026-01-05T09:00:00.000Z' });
  await client
    .post('/login')
    .send({ name: 'first', password })
    .expect(200, /"token"/);
  await client
    .post('/feedback')
    .send('message=Nice&stars=5')
    .expect(201, { message: 'Nice', stars: 5, mayPublish: false });
  await client
    .post('/uploads')
    .set(demo)
    .attach('file', 'LICENSE')
    .expect(201, /docs\/LICENSE/);
  await client.get('/files/docs/intro.md').expect({ segments: ['docs', 'intro.md'] });
  await client.get('/commits/4f2a9c1').expect({ sha: '4f2a9c1' });
  await client.get('/uploads/docs/intro.md').expect(200, Buffer.from('# Welcome\n'));
  await client.get('/admin/stats').expect(401);
  await client.get('/admin/stats').set(demo).expect({ users: 3 });
  await client.delete('/users/me').expect(405);
  await client.get('/docs/openapi.json').expect(document);
  await client.get('/docs/').expect(200, /swagger-ui-bundle/);
});

test('malformed JSON and a bad upload get a short JSON 400', async () => {
  const upload = () => request(app).post('/uploads').set('authorization', 'Bearer demo');
  for (const sent of [
    () => request(app).post('/users').type('json').send('{"name":'),
    () => upload().attach('other', 'LICENSE'),
    () => upload().attach('file', Buffer.alloc(100_001), 'big'),
    () => upload().type('multipart/form-data').send('no boundary'),
  ]) {
    const { text } = await sent().expect(400).expect('content-type', /json/);
    expect(text.length).toBeLessThan(300);
  }
});

test('the example has no findings, and its document is valid and has no gaps', async () => {
  expect([routerOf(app).check(), gaps]).toEqual([[], []]);
  await expectValid([document]);
});

test("Redocly finds no error in the example's document, from openapi and from the command", async () => {
  const project = scratchProject();
  cpSync('examples', join(project.folder, 'examples'), { recursive: true });
  const printed = await project.cli(
    'openapi examples/api/app.ts --base examples/api/openapi-base.json',
  );
  expect(printed).toMatchObject({ status: 0, stderr: '' });
  expect(JSON.parse(printed.stdout)).toEqual(document);
  project.write({ 'function.json': JSON.stringify(document), 'command.json': printed.stdout });
  const { status, stderr } = await project.node(
    [resolve('node_modules/@redocly/cli/bin/cli.js'), 'lint', 'function.json', 'command.json'],
    { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' },
  );
  expect([status, stderr.match(/validated in/g)]).toEqual([0, ['validated in', 'validated in']]);
});

const CLIENT = `
import createClient from 'openapi-fetch';
import type { paths } from './api.js';

const client = createClient<paths>({ baseUrl: process.argv[2] });
const answers: object[] = [];
client.use({
  async onResponse({ request: { method }, schemaPath: path, response }) {
    const type = response.headers.get('content-type')?.split(';')[0];
    answers.push({ method, path, status: response.status, type, text: await response.clone().text() });
  },
});

const body = { name: 'generated', password: 'long enough' };
const added = await client.POST('/account', { body });
await client.POST('/account', { body });
await client.POST('/login', { body: { ...body, password: 'wrong password' } });
const login = await client.POST('/login', { body });
const headers = { authorization: 'Bearer ' + login.data!.token };
const id = String(added.data!.id satisfies number);
await client.GET('/users/{id}', { params: { path: { id } } });
await client.GET('/users/{id}', { params: { path: { id: 'nobody' } } });
await client.GET('/users', { params: { query: { limit: 5, joinedAfter: '2026-02-01T00:00:00Z' } } });
await client.GET('/users', { params: { query: { limit: 0 } } });
await client.GET('/account', { headers });
await client.GET('/account');
await client.GET('/admin/stats', { headers });
await client.POST('/feedback', {
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
  body: { message: 'Good', stars: 4, mayPublish: true },
});
const upload = await client.POST('/uploads', {
  headers,
  body: { file: 'Hello', folder: 'images' },
  bodySerializer({ file, folder = 'docs' }) {
    const form = new FormData();
    form.set('file', new Blob([file]), 'a.txt');
    form.set('folder', folder);
    return form;
  },
});
for (const path of [upload.data!.path, 'missing'])
  await client.GET('/uploads/{path}', { params: { path: { path } }, parseAs: 'text' });
await client.POST('/users', { body: { name: 'plain' } });
await client.GET('/users/me');
await client.GET('/files/{path}', { params: { path: { path: 'a.md' } } });
await client.GET('/commits/{sha}', { params: { path: { sha: '4f2a9c1' } } });
console.log(JSON.stringify(answers));

export async function neverCalled() {
  // @ts-expect-error the password is required
  await client.POST('/account', { body: { name: 'a' } });
  // @ts-expect-error the limit is a number
  await client.GET('/users', { params: { query: { limit: 'all' } } });
  // @ts-expect-error the hash is no part of a user
  added.data!.passwordHash;
}`;

test('a generated client calls every operation, and each answer is as the document says', async () => {
  const project = scratchProject();
  project.write({
    'api.json': JSON.stringify(document),
    'client.mts': CLIENT,
    'client.mjs': transformSync(CLIENT, { loader: 'ts' }).code,
  });
  const generator = resolve('node_modules/openapi-typescript/bin/cli.js');
  expect(await project.node([generator, 'api.json', '--output', 'api.ts'])).toMatchObject({
    status: 0,
  });
  expect(await project.typeErrors(['client.mts'], { lib: ['es2022', 'dom'] })).toBe('');
  const { stdout, stderr } = await project.node(['client.mjs', server.url]);
  expect(stderr).toBe('');
  const answers = JSON.parse(stdout);
  expect(answers.map(({ status }) => status)).toEqual([
    201, 409, 401, 200, 200, 404, 200, 400, 200, 401, 200, 201, 201, 200, 404, 201, 200, 200, 200,
  ]);

  const ajv = addFormats(new Ajv({ strict: false }));
  for (const { method, path, status, type, text } of answers) {
    const { content = {} } = document.paths[path][method.toLowerCase()].responses[status];
    expect(Object.keys(content)).toEqual(type ? [type] : []);
    if (type !== 'application/json') continue;
    ajv.validate({ ...content[type].schema, components: document.components }, JSON.parse(text));
    expect([method, path, ajv.errors]).toEqual([method, path, null]);
  }
  const nameOf = ({ method, path }) => `${method} ${path}`;
  expect(new Set(answers.filter(({ status }) => status < 300).map(nameOf))).toEqual(
    new Set(operationsOf(document).map(nameOf)),
  );
});
