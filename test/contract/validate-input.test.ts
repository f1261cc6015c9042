import { toStandardJsonSchema } from '@valibot/to-json-schema';
import cookieParser from 'cookie-parser';
import Joi from 'joi';
import multer from 'multer';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { versions } from '../support/express';
import { clientOf, echoValid } from './validate-support';

const NOON = '2024-02-29T12:00:00.000Z';
const Tree = z.object({
  n: z.number().optional(),
  get child() {
    return Tree.optional();
  },
});

describe.each(versions)('on %s', (_, express) => {
  /** What the handler reads, or the error. `send` makes the request. */
  async function run(schemas, send, ...middleware) {
    let valid;
    const keep = (req, res) => ((valid = req.valid), res.end());
    const app = express().all(['/', '/:p'], ...middleware, validate(schemas), keep);
    const { status, body, text } = await send(clientOf(app));
    return valid ?? { status, length: text.length, ...body };
  }
  const query = async (schema, text) => {
    const result = await run({ query: schema }, (api) => api.get(`/?${text}`));
    return result.query ?? result;
  };
  const json = (body, sent) =>
    run({ body }, (api) => api.post('/').type('json').send(sent), express.json());

  test.each([
    [z.number(), 'a=-1.5e2', -150],
    [z.boolean().default(true), 'a=false', false],
    [z.date(), `a=${NOON}`, new Date(NOON)],
    [z.date(), 'a=2024-02-29', new Date('2024-02-29')],
    [z.bigint(), 'a=9007199254740993', 9007199254740993n],
    [z.number().nullable(), 'a=null', null],
    [z.literal([1, 2]), 'a=2', 2],
    [z.enum({ one: 1 }), 'a=1', 1],
    [z.number().meta({ id: 'Count' }), 'a=1', 1],
    [z.union([z.literal('all'), z.number()]), 'a=5', 5],
    [z.array(z.string()), 'a=x,y', ['x,y']],
    [z.array(z.number()), 'a=1', [1]],
    [z.array(z.number()), 'a[]=1&a[]=2', [1, 2]],
    [z.array(z.number()), 'a[1]=2&a[0]=1', [1, 2]],
    [z.array(z.union([z.literal('all'), z.number()])).nullable(), 'a=1&a=all', [1, 'all']],
    [z.tuple([z.string(), z.number()], z.boolean()), 'a=1&a=2&a=true', ['1', 2, true]],
    [z.record(z.string(), z.number()), 'a[x]=1&a[y]=2', { x: 1, y: 2 }],
    [z.record(z.string(), z.number()), 'a[12]=3', { 12: 3 }],
    [
      z
        .strictObject({ b: z.array(z.int()) })
        .nullable()
        .optional(),
      'a[b]=1',
      { b: [1] },
    ],
    [z.array(z.object({ n: z.number() })), 'a[0][n]=1&a[1][n]=2', [{ n: 1 }, { n: 2 }]],
    [Tree, 'a[child][child][n]=1', { child: { child: { n: 1 } } }],
    [
      z.union([
        z.object({ k: z.literal(1), s: z.string() }),
        z.object({ k: z.literal(2), s: z.number() }),
      ]),
      'a[k]=2&a[s]=3',
      { k: 2, s: 3 },
    ],
    // What the schema takes as text stays text.
    [z.union([z.number(), z.string()]), 'a=5', '5'],
    [z.array(z.union([z.number(), z.string()])), 'a=5', ['5']],
    [z.coerce.boolean(), 'a=false', true],
    [z.number().catch(0), 'a=5', 0],
    [z.preprocess((text) => text.split(','), z.array(z.string())), 'a=x,y', ['x', 'y']],
    [z.array(z.preprocess((text) => text.length, z.number())), 'a=777', [3]],
  ])('a query is read as the client meant it: %#', async (a, text, expected) => {
    expect(await query(z.strictObject({ a, n: z.number() }), `${text}&n=1`)).toEqual({
      a: expected,
      n: 1,
    });
  });

  test.each([
    ...['', '%20', '0x10', '1%20', '01', 'Infinity', '1e999', '9007199254740993'].map((text) => [
      text,
      z.number(),
    ]),
    ...['1', 'TRUE', ''].map((text) => [text, z.boolean()]),
    ...['2023-02-30', '2024-01-01T10:00:00', '1', 'May%201'].map((text) => [text, z.date()]),
    ['1.5', z.bigint()],
    ['', z.number().nullable()],
    ['5', z.preprocess((text) => text.trim(), z.number())],
  ])('decoding is strict: %p is refused', async (text, a) => {
    expect(await query(z.object({ a }), `a=${text}`)).toMatchObject({ status: 400 });
  });

  test('the issue is about the decoded value', async () => {
    const { message } = await query(z.object({ a: z.number().max(9) }), 'a=10');
    expect(message).toMatch('Invalid query.a: Too big');
  });

  test('Valibot and Joi are decoded too, and a schema with no JSON Schema is not', async () => {
    const valibot = v.object({
      a: v.array(v.number()),
      b: v.array(v.date()),
      s: v.pipe(v.string(), v.trim()),
    });
    const joi = Joi.object({
      a: Joi.array().items(Joi.number()),
      b: Joi.array().items(Joi.date()),
      s: Joi.string(),
    });
    const text = `a=1&b=${NOON}&s=2`;
    for (const schema of [toStandardJsonSchema(valibot), joi])
      expect(await query(schema, text)).toEqual({ a: [1], b: [new Date(NOON)], s: '2' });
    expect(await query(valibot, text)).toMatchObject({ status: 400 });
  });

  test('a schema may have the brackets in its names', async () => {
    const schema = z.strictObject({ 'f[n]': z.number().optional(), 'id[]': z.array(z.number()) });
    expect(await query(schema, 'f[n]=1&id[]=2')).toEqual({ 'f[n]': 1, 'id[]': [2] });
  });

  test('brackets cannot reach a prototype', async () => {
    const schema = z.object({ f: z.looseObject({ n: z.number() }) });
    const { f } = await query(
      schema,
      'f[n]=1&f[__proto__][admin]=1&f[constructor][prototype][admin]=1',
    );
    expect([f.n, f.admin, {}.admin]).toEqual([1, undefined, undefined]);
  });

  test('a refinement runs again only if something was decoded', async () => {
    const refine = jest.fn(({ n }) => n > 1);
    const schema = toStandardJsonSchema(v.pipe(v.object({ n: v.number() }), v.check(refine)));
    await query(schema, 'n=2');
    await query(schema, 'n=1');
    expect(refine).toHaveBeenCalledTimes(2);
    const never = jest.fn(() => false);
    await query(
      z.object({ n: z.coerce.number(), s: z.union([z.string(), z.number()]) }).refine(never),
      'n=1&s=1',
    );
    expect(never).toHaveBeenCalledTimes(1);
  });

  test("with Zod, a field's refinement runs once though the fields beside it are decoded", async () => {
    const lookUp = jest.fn(() => true);
    const schema = z.object({
      user: z.string().refine(lookUp),
      n: z.int().default(1),
      ids: z.array(z.number()).optional(),
    });
    expect(await query(schema, 'user=a&n=2&ids=3')).toEqual({ user: 'a', n: 2, ids: [3] });
    expect(lookUp).toHaveBeenCalledTimes(1);
  });

  test('params and headers have lists with commas, and a header may be in any case', async () => {
    const schemas = {
      params: z.object({ p: z.array(z.number()) }),
      headers: z.object({
        'X-Tenant': z.number().optional(),
        tags: z.array(z.string()),
        at: z.object({ x: z.number() }),
      }),
    };
    const send = (api) => api.get('/1,2').set({ 'x-tenant': '7', tags: 'a, b', at: 'x,1' });
    expect(await run(schemas, send)).toEqual({
      params: { p: [1, 2] },
      headers: { 'X-Tenant': 7, tags: ['a', 'b'], at: { x: 1 } },
    });
  });

  test('the request stays as it was', async () => {
    const input = validate({
      query: z.object({ f: z.object({ n: z.number() }) }),
      body: z.object({ at: z.date() }),
    });
    const snapshot = (req) => JSON.stringify([req.query, typeof req.body.at]);
    const before = (req, res, next) => ((req.before = snapshot(req)), next());
    const app = express().post('/', express.json(), before, input, (req, res) =>
      res.json(req.before === snapshot(req)),
    );
    await clientOf(app).post('/?f[n]=1').send({ at: NOON }).expect('true');
  });

  test('in JSON only dates and bigints are decoded', async () => {
    const schema = z.object({ at: z.array(z.date()), big: z.bigint(), n: z.number().optional() });
    expect(await json(schema, { at: [NOON], big: 5 })).toEqual({
      body: { at: [new Date(NOON)], big: 5n },
    });
    expect(await json(schema, { at: [], big: 5, n: '1' })).toMatchObject({ status: 400 });
    expect(await json(schema, { at: NOON, big: 5 })).toMatchObject({ status: 400 });
  });

  test('no body is undefined to a schema that refuses {}', async () => {
    const User = z.object({ name: z.string() });
    expect(await json(User.optional())).toEqual({ body: undefined });
    expect(await json(Joi.object({ name: Joi.string().required() }))).toEqual({ body: undefined });
    expect((await json(User)).message).toMatch('no body was sent');
    expect((await json(User.optional(), {})).message).toMatch('Invalid body.name');
  });

  test('a huge key and a body that overflows the stack get a short 400', async () => {
    const key = 'k'.repeat(90_000);
    const long = await json(z.record(z.string(), z.array(z.string())), {
      [key]: Array(200).fill(0),
    });
    expect(long).toMatchObject({ status: 400, message: expect.stringMatching('expected string') });
    expect(long.length).toBeLessThan(1000);
    const List = z.lazy(() => z.array(List));
    const ValibotList = v.lazy(() => v.array(ValibotList));
    for (const schema of [List, ValibotList]) {
      const deep = await json(schema, '['.repeat(40_000) + ']'.repeat(40_000));
      expect(deep).toMatchObject({
        status: 400,
        message: expect.stringMatching('nested too deeply'),
      });
    }
    const endless = () => endless();
    expect(await json(v.pipe(v.any(), v.check(endless)), {})).toMatchObject({ status: 500 });
  });

  test('cookies come from the header, or from a parser', async () => {
    const cookies = z.object({ n: z.number(), s: z.unknown() });
    const send = (api) => api.get('/').set('Cookie', 'n=1; s=j%3A[1]');
    expect(await run({ cookies }, send)).toEqual({ cookies: { n: 1, s: 'j:[1]' } });
    expect(await run({ cookies }, send, cookieParser())).toEqual({ cookies: { n: 1, s: [1] } });
    expect((await run({ cookies }, (api) => api.get('/'))).message).toMatch('Invalid cookies.n');
  });

  test.each([true, false])('a form is decoded, with extended: %p', async (extended) => {
    const form = z.object({
      n: z.number(),
      tag: z.array(z.string()),
      f: z.object({ on: z.boolean() }),
    });
    const send = (api) => api.post('/').type('form').send('n=1&tag=a&f[on]=true');
    expect(await run({ form }, send, express.urlencoded({ extended }))).toEqual({
      form: { n: 1, tag: ['a'], f: { on: true } },
    });
    expect((await run({ form }, send)).message).toMatch(
      'no parser such as express.urlencoded() or multer',
    );
  });

  describe.each(['memory', 'disk'])('uploads in %s', (storage) => {
    const dest = storage === 'disk' ? mkdtempSync(join(tmpdir(), 'uploads-')) : undefined;
    afterAll(() => dest && rmSync(dest, { recursive: true }));
    const upload = multer({ dest });
    const file = z.file().max(5).mime('text/plain');
    const sending =
      (...files) =>
      (api) =>
        files.reduce(
          (sent, [name, text]) => sent.attach(name, Buffer.from(text), `${name}.txt`),
          api.post('/').field('n', '1').field('meta', '{"on":true}'),
        );

    test('single gives a File beside the decoded fields', async () => {
      const form = z.object({ n: z.number(), meta: z.object({ on: z.boolean() }), a: file });
      const valid = (await run({ form }, sending(['a', 'hello']), upload.single('a'))).form;
      expect([valid.n, valid.meta, valid.a.name, await valid.a.text()]).toEqual([
        1,
        { on: true },
        'a.txt',
        'hello',
      ]);
      for (const send of [sending(['a', 'too long']), sending()])
        expect((await run({ form }, send, upload.single('a'))).message).toMatch('Invalid form.a');
    });

    test('array gives a list, of one too', async () => {
      for (const form of [z.object({ a: z.array(file) }), v.object({ a: v.array(v.file()) })])
        expect((await run({ form }, sending(['a', 'x']), upload.array('a'))).form.a).toEqual([
          expect.any(File),
        ]);
    });

    test('fields gives what the schema asks for', async () => {
      const form = z.object({ a: file, b: z.array(file) });
      const fields = upload.fields([{ name: 'a' }, { name: 'b' }]);
      const { a, b } = (await run({ form }, sending(['a', '1'], ['b', '2'], ['b', '3']), fields))
        .form;
      expect(await Promise.all([a, ...b].map((each) => each.text()))).toEqual(['1', '2', '3']);
      expect(
        await run({ form }, sending(['a', '1'], ['a', '2'], ['b', '3']), fields),
      ).toMatchObject({ status: 400 });
    });
  });

  test('a default stands for a value that was not sent', async () => {
    const app = express().get(
      '/',
      validate({ query: z.object({ n: z.number().default(3) }) }),
      echoValid,
    );
    await clientOf(app)
      .get('/')
      .expect({ query: { n: 3 } });
  });
});
