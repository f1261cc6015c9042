import compression from 'compression';
import { Readable } from 'node:stream';
import { Router, guard } from 'polaris-router';
import { validate } from 'polaris-router/validate';
import request from 'supertest';
import * as v from 'valibot';
import { z } from 'zod';
import { express4, versions } from '../support/express';
import { clientOf } from './validate-support';

const WHOLE = { id: 1, passwordHash: 'secret' };
const WRONG = { id: 'secret' };
const Id = v.object({ id: v.number() });
const SlowId = v.pipeAsync(
  Id,
  v.checkAsync(() => new Promise((done) => setTimeout(done, 2, true))),
);

describe.each(versions)('on %s', (_, express) => {
  describe.each([
    ['a sync schema', Id],
    ['an async schema', SlowId],
  ])('with %s', (_, schema) => {
    const contract = validate({ responses: { 200: schema, 202: null, 204: null, 404: schema } });
    const client = (handler, { before = [], after = [], app = express() } = {}) =>
      clientOf(
        app.get('/u/:id', before, contract, after, (req, res, next) => void handler(res, next)),
      );
    const get = (handler, options) => client(handler, options).get('/u/7');

    describe.each([
      ['json', (res, value) => res.json(value)],
      ['jsonp', (res, value) => res.jsonp(value)],
      ['send', (res, value) => res.send(value)],
      ['a chain', (res, value) => res.status(200).set('X-A', '1').json(value)],
      ['JSON text', (res, value) => res.type('json').send(JSON.stringify(value))],
      [
        'a buffer of JSON',
        (res, value) => res.type('json').send(Buffer.from(JSON.stringify(value))),
      ],
      [
        'JSON text and more arguments',
        (res, value) => res.type('json').send(JSON.stringify(value), 200),
      ],
      ['a callback', (res, value) => setTimeout(() => res.json(value))],
    ])('through %s', (_, send) => {
      test("the schema's output is sent", () =>
        get((res) => send(res, WHOLE)).expect(200, { id: 1 }));

      test('a refused value is a 500 that names no value', () =>
        get((res) => send(res, WRONG)).expect(500, {
          message:
            'The 200 response of GET /u/:id was not sent: its schema in validate() refuses the field id.',
        }));
    });

    test('each status has its own rule', async () => {
      await get((res) => res.status(404).json(WHOLE)).expect(404, { id: 1 });
      await get((res) => res.status(409).json(WHOLE)).expect(409, WHOLE);
      await get((res) => res.status(201).json(WHOLE)).expect(500, /201 response .* not declared/);
      await get((res) => res.status(202).json(WHOLE)).expect(500, /declared with no body/);
      await get((res) => res.send(5 > 4)).expect(500, /the value as a whole/);
      await get((res) => res.json()).expect(500, /the value as a whole/);
      await get((res) => res.sendStatus(202)).expect(202, '');
      await get((res) => res.status(204).send()).expect(204);
      await get((res) => res.sendStatus(404)).expect(404, 'Not Found');
    });

    test('text, streams and files go out as they are', async () => {
      await get((res) => res.send('text')).expect(200, 'text');
      await get((res) => res.type('txt').send(Buffer.from('bytes'))).expect(200, 'bytes');
      await get((res) => Readable.from(['a', 'b']).pipe(res)).expect(200, 'ab');
      await get((res) => res.sendFile(require.resolve('../../package.json'))).expect(
        200,
        /polaris-router/,
      );
    });

    test.each([
      ['json', (res) => res.status(409).json(WHOLE)],
      ['send', (res) => res.send('secret')],
      ['end', (res) => res.end('secret')],
      ['redirect', (res) => res.redirect('/secret')],
    ])('the first answer decides, though %s follows', async (_, again) => {
      const twice = (value) => (res) => {
        res.json(value);
        // Express throws on a second answer, and Node fails the response on a second body.
        if (schema === SlowId || value === WRONG) again(res);
      };
      const good = await get(twice(WHOLE)).expect('Content-Type', /json/).expect(200, { id: 1 });
      const bad = await get(twice(WRONG)).expect(500, /was not sent/);
      expect(JSON.stringify([good.headers, bad.headers, bad.text])).not.toMatch('secret');
    });

    test('a handler may answer and then call next', async () => {
      await get((res, next) => (res.json(WHOLE), next())).expect(200, { id: 1 });
      const { status, text } = await get((res, next) => (res.json(WRONG), next()), {
        app: express().set('env', 'test'),
      });
      expect([status, text.includes('secret')]).toEqual([500, false]);
    });

    const enveloping = (method) => (req, res, next) => {
      const inner = res[method];
      res[method] = (body) => inner.call(res, typeof body === 'object' ? { data: body } : body);
      next();
    };
    const delaying = (method) => (req, res, next) => {
      const inner = res[method];
      res[method] = (body) => (setTimeout(() => inner.call(res, body)), res);
      next();
    };

    test.each(['json', 'send'])('an earlier wrapper of %s gets the output', async (method) => {
      const send = (res) => res[method](WHOLE);
      await get(send, { before: enveloping(method) }).expect(200, { data: { id: 1 } });
      await get(send, { before: delaying(method) }).expect(200, { id: 1 });
    });

    test.each(['json', 'send'])('what a later wrapper of %s gives is checked', async (method) => {
      const send = (res) => res.send(WHOLE);
      await get(send, { after: enveloping(method) }).expect(500);
      await get(send, { after: delaying(method) }).expect(200, { id: 1 });
    });

    test("compression, Express's settings, ETags, HEAD and JSONP work", async () => {
      const send = (res) => res.json(WHOLE);
      const zip = compression({ threshold: 0 });
      for (const options of [{ before: zip }, { after: zip }])
        await get(send, options).expect('Content-Encoding', 'gzip').expect({ id: 1 });
      const app = express().set('json replacer', (key, value) =>
        key === 'id' ? `#${value}` : value,
      );
      await get(send, { app }).expect({ id: '#1' });
      const { headers } = await client(send).head('/u/7').expect('Content-Length', '8');
      await get(send).set('If-None-Match', headers.etag).expect(304);
      await client((res) => res.jsonp(WHOLE))
        .get('/u/7?callback=f')
        .expect(/f\({"id":1}\)/);
    });
  });

  const answering = (schema, value) =>
    clientOf(
      express().get(
        '/',
        validate({ responses: { 200: schema } }).handle((req, res) => res.send(value)),
      ),
    ).get('/');

  test('the schema gets dates and instances, and runs once', async () => {
    class User {
      at = new Date(0);
      get name() {
        return 'a';
      }
      toJSON() {
        return WHOLE;
      }
    }
    const upper = jest.fn((name) => name.toUpperCase());
    const schema = z.object({ at: z.date(), name: z.string().transform(upper) });
    await answering(schema, new User()).expect({ at: '1970-01-01T00:00:00.000Z', name: 'A' });
    expect(upper).toHaveBeenCalledTimes(1);
    await answering(
      z.object({}).transform(() => 'text'),
      {},
    )
      .expect('Content-Type', /json/)
      .expect('"text"');
  });

  test('a schema that throws, and an output that JSON cannot hold, are a 500', async () => {
    const fault = () => {
      throw Object.assign(new Error('secret'), { status: 404 });
    };
    await answering(v.pipe(Id, v.check(fault)), WHOLE).expect(500, /checking it threw/);
    await answering(v.pipeAsync(Id, v.checkAsync(fault)), WHOLE).expect(500, /checking it threw/);
    await answering(v.any(), { n: 1n }).expect(500, /BigInt/);
    await answering(v.pipeAsync(v.any()), { n: 1n }).expect(500, /BigInt/);
  });

  test('a second try is checked when the first could not be written', async () => {
    const contract = validate({ responses: { 200: z.object({ id: z.unknown() }) } });
    const app = express().get('/', contract, (req, res) => {
      expect(() => res.json({ id: 1n })).toThrow('BigInt');
      res.type('json').send(JSON.stringify(WHOLE));
    });
    await request(app).get('/').expect({ id: 1 });
  });

  test('handle passes a rejection on once, with or without a reason', async () => {
    for (const reason of [new Error('Rejected promise'), undefined]) {
      const seen = jest.fn((error, req, res, _next) => res.status(500).send(error.message));
      const app = express()
        .get(
          '/',
          validate({}).handle(() => Promise.reject(reason)),
        )
        .use((error, req, res, next) => seen(error, req, res, next));
      await request(app).get('/').expect(500, 'Rejected promise');
      expect(seen).toHaveBeenCalledTimes(1);
    }
  });
});

test("Express 4's status beside the value is checked as that status", async () => {
  const contract = validate({ responses: { 200: z.never(), 201: Id } });
  for (const send of [(res) => res.json(201, WHOLE), (res) => res.json(WHOLE, 201)]) {
    const app = express4().get('/', contract, (req, res) => send(res));
    await request(app).get('/').expect(201, { id: 1 });
  }
});

describe('handle', () => {
  const contract = validate({ responses: { 200: Id } });
  const showUser = (req, res) => res.json(WHOLE);
  const maybeUser = (req, res, next) => next();

  test.each([undefined, [showUser], (error, req, res, _next) => res])(
    'refuses what is no handler: %#',
    (given) => {
      expect(() => contract.handle(given)).toThrow('handle takes one function');
    },
  );

  test.each([showUser, maybeUser, guard(maybeUser)])(
    'is inspected as the handler itself: %#',
    (handler) => {
      const inspect = (handlers) => {
        const router = Router({ order: 'registration' }).get('/:id', handlers).get('/me', showUser);
        return JSON.stringify([router.routes(), router.explain('GET', '/me'), router.check()]);
      };
      const [wrapped, direct] = [contract.handle(handler), [contract, handler]].map(inspect);
      expect(wrapped).toBe(direct);
      expect(wrapped).toContain(handler.name);
    },
  );
});
