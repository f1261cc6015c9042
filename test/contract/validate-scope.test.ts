import { guard } from 'polaris-router';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { clientOf, echoValid, hosts } from './validate-support';

const named = (name) => validate({ query: z.object({ [name]: z.string() }) });
const Id = z.object({ id: z.number() });
const contract = () => validate({ responses: { 200: Id, 404: Id } });
const WHOLE = { id: 1, secret: 's' };
const STRIPPED = { id: 1 };
const answer = (req, res) => res.json(WHOLE);
const answerError = (error, req, res, _next) => res.status(404).json({ whole: error.message });
const passing = (signal) => (req, res, next) => next(signal);
const late = (signal) => (req, res, next) => void setTimeout(next, 1, signal);

describe.each(hosts)('on %s', (_, express, makeApp, makeRouter) => {
  /** `declare` gets a router that is mounted first in the app. */
  function get(declare, url = '/x?a=1&b=2') {
    const [app, router] = [makeApp(), makeRouter()];
    declare(router, app.use(router));
    return clientOf(app).get(url);
  }

  describe.each([
    ["next('route')", passing('route')],
    ['next()', passing()],
    ['a late next()', late()],
  ])('a route that declines with %s', (_, decline) => {
    const first = validate({ query: z.object({ a: z.string() }), responses: { 200: Id } });

    test('leaves nothing for the next route', async () => {
      const show = (req, res) => {
        expect(() => first.read(req)).toThrow('has declined');
        res.json(req.valid);
      };
      await get((router) => router.get('/x', first, decline).get('/x', named('b'), show)).expect({
        query: { b: '2' },
      });
    });

    test('leaves nothing for middleware, in its router or further out', async () => {
      await get((router) => router.get('/x', first, decline).use(echoValid)).expect('"nothing"');
      await get((router, app) => (router.get('/x', first, decline), app.use(echoValid))).expect(
        '"nothing"',
      );
    });

    test('leaves nothing for a param callback', async () => {
      await get((router) =>
        router.param('q', echoValid).get('/:p', first, decline).get('/:q', answer),
      ).expect('"nothing"');
    });

    test('leaves the results of a use', async () => {
      await get((router) =>
        router.use(named('b')).get('/x', first, decline).get('/x', echoValid),
      ).expect({ query: { b: '2' } });
    });
  });

  test('req.next, which Express uses for a missing file, ends a route too', async () => {
    await get((router) =>
      router.get('/x', contract(), (req) => req.next()).get('/x', answer),
    ).expect(WHOLE);
    const sendMissing = (req, res) => res.sendFile(`${__dirname}/missing`);
    await get(
      (router, app) => (router.get('/x', contract(), sendMissing), app.use(answerError)),
    ).expect(404, /whole/);
  });

  test("next('router') ends a route's contract, and the responses of a use", async () => {
    await get((router, app) => {
      router.use(named('b'), contract()).get('/x', named('a'), passing('router'));
      app.get('/x', echoValid);
    }).expect({ query: { b: '2' } });
  });

  test('a route that ends with its validate is there for the routes that follow', async () => {
    await get((router) => router.all('/x', named('a')).get('/x', echoValid)).expect({
      query: { a: '1' },
    });
  });

  test('a route that is written as middleware hands its results on, unless it can skip', async () => {
    const load = (req, res, next) => next();
    for (const declare of [
      (router) => router.all('/x', named('a'), load).get('/x', echoValid),
      (router) => router.all('/x', express.json(), named('a').handle(load)).get('/x', echoValid),
      (router) => router.get('/x', named('a'), guard(load)).get('/x', echoValid),
      (router) => router.get('/x', named('a'), validate({})).get('/x', echoValid),
      (router, app) => app.all('/x', named('a'), load).get('/x', echoValid),
    ])
      await get(declare).expect({ query: { a: '1' } });
    for (const declare of [
      (router) => router.all('/x', named('a'), passing('route')),
      (router) => router.all('/x', named('a'), passing('route'), load),
      (router) => router.route('/x').all(named('a')).get(load),
      (router) => router.get('/x', named('a'), load),
    ])
      await get((router) => (declare(router), router.get('/x', echoValid))).expect('"nothing"');
    await get((router) => router.all('/x', contract(), load).get('/x', answer)).expect(WHOLE);
  });

  test('a copy of a request has results of its own', async () => {
    const batch = (req, res) => {
      const copies = [Object.create(req), Object.create(req), { ...req, query: req.query }];
      named('b')(copies[0], res, () => {});
      copies[1].valid = 'own';
      named('b')(copies[2], res, () => {});
      res.json([req, ...copies].map(({ valid }) => valid));
    };
    const both = { query: { a: '1', b: '2' } };
    await get((router) => router.get('/x', named('a'), batch)).expect([
      { query: { a: '1' } },
      both,
      'own',
      both,
    ]);
  });

  test('a route that declines leaves nothing, though req.valid was once deleted', async () => {
    const forget = (req, res, next) => (delete req.valid, next());
    await get((router) =>
      router.use(named('a'), forget).get('/x', named('b'), passing('route')).get('/x', echoValid),
    ).expect('"nothing"');
  });

  test('a refused response is a 500 though next() follows, however deep the route is', async () => {
    const wrong = (req, res, next) => (res.json({}), next());
    const nested = () => makeRouter().use(makeRouter().get('/x', contract(), wrong));
    const notFound = (req, res) => res.status(404).end();
    await get((router, app) => (app.set('env', 'test'), router.use(nested()))).expect(500);
    await get((router, app) => (router.use(nested()), app.use(notFound))).expect(
      500,
      /was not sent/,
    );
  });

  test('a use behind a wrapped next is no route, though a route has run before', async () => {
    const input = named('a');
    const traced = (req, res, next) => input(req, res, (error) => next(error));
    await get((router) => router.get('/x', passing()).use(traced).get('/x', echoValid)).expect({
      query: { a: '1' },
    });
  });

  test('a route goes on when it replaces req.params, or runs a router', async () => {
    const replace = (req, res, next) => ((req.params = {}), next());
    const show = (req, res) => res.json({ id: Number(req.valid.query.a), secret: 's' });
    await get((router) => router.get('/x', named('a'), contract(), replace, show)).expect(STRIPPED);
    for (const inner of [express.Router(), makeRouter()]) {
      inner.get('/x', passing()).get('/x', show);
      await get((router) => router.get('/x', named('a'), contract(), inner)).expect(STRIPPED);
    }
    const passed = makeRouter().get('/x', passing());
    await get((router) => router.get('/x', named('a'), contract(), passed, show)).expect(STRIPPED);
  });

  test('the results of a route that fails or answers stay', async () => {
    const show = (error, req, res, _next) => res.json(req.valid);
    const failing = [named('a'), passing(new Error('no'))];
    await get((router) => router.get('/x', failing).use(show)).expect({ query: { a: '1' } });
    await get((router, app) => (router.get('/x', failing), app.use(show))).expect({
      query: { a: '1' },
    });
    const log = jest.fn();
    const answerAndPass = (req, res, next) => (res.end(), next());
    await get((router) => router.get('/x', named('a'), answerAndPass).use((req) => log(req.valid)));
    expect(log).toHaveBeenCalledWith({ query: { a: '1' } });
  });

  test('what the app puts in req.valid is kept', async () => {
    const own = (req, res, next) => ((req.valid = { ...req.valid, own: 1 }), next());
    await get((router) =>
      router.use(own).get('/x', named('a'), passing()).get('/x', named('b'), echoValid),
    ).expect({ query: { b: '2' }, own: 1 });
  });

  test('the responses of a use bind what follows in its router, and nothing outside', async () => {
    await get((router) => router.use(contract()).get('/x', answer)).expect(STRIPPED);
    await get((router) => router.use(contract(), answer)).expect(STRIPPED);
    await get((router) => router.use(contract()).use(express.Router().get('/x', answer))).expect(
      STRIPPED,
    );
    await get((router) => router.use(contract()).use(express().get('/x', answer))).expect(STRIPPED);
    await get((router, app) => (router.use(contract()), app.get('/x', answer))).expect(WHOLE);
    await get((router, app) => (router.use(contract(), passing()), app.use(answer))).expect(WHOLE);
    await get(
      (router, app) => (router.use(contract(), passing()), app.use(makeRouter().get('/x', answer))),
    ).expect(WHOLE);
  });

  test("a route's own status wins over that of a use, whose others still hold", async () => {
    const own = validate({ responses: { 200: z.object({ secret: z.string() }) } });
    await get((router) => router.use(contract()).get('/x', own, answer)).expect({ secret: 's' });
    await get((router) =>
      router.use(contract()).get('/x', own, (req, res) => res.status(404).json(WHOLE)),
    ).expect(404, STRIPPED);
  });

  test('a handler that answers after calling next is still bound', async () => {
    await get((router) =>
      router.get('/x', contract(), (req, res, next) => (next(), res.json(WHOLE))),
    ).expect(STRIPPED);
  });

  describe.each([
    ['next(error)', passing(new Error('no'))],
    ['a late next(error)', late(new Error('no'))],
    [
      'a throw',
      () => {
        throw new Error('no');
      },
    ],
    ['a rejection', validate({}).handle(() => Promise.reject(new Error('no')))],
  ])('after %s, an error handler sends what it likes', (_, fail) => {
    test.each([
      ['in the route', (router) => router.get('/x', contract(), fail, answerError)],
      ['after the route', (router) => router.get('/x', contract(), fail).use(answerError)],
      ['after a use', (router) => router.use(contract(), fail, answerError)],
      ['in a route after a use', (router) => router.use(contract()).get('/x', fail, answerError)],
      [
        'after a route after a use',
        (router) => router.use(contract()).get('/x', fail).use(answerError),
      ],
      [
        'in a stock router after a use',
        (router) => router.use(contract(), express.Router().get('/x', fail).use(answerError)),
      ],
      ['in the app', (router, app) => (router.use(contract(), fail), app.use(answerError))],
    ])('%s', async (_, declare) => {
      await get(declare).expect(404, { whole: 'no' });
    });
  });

  test('the contract holds again when an error handler recovers', async () => {
    const recover = (error, req, res, next) => next();
    const fail = passing(new Error('no'));
    await get((router) => router.get('/x', contract(), fail, recover, answer)).expect(STRIPPED);
    await get((router) => router.use(contract(), fail, recover).get('/x', answer)).expect(STRIPPED);
  });

  test('a refused response goes to the nearest error handler', async () => {
    const wrong = (req, res) => res.json({});
    const expected = { whole: expect.stringMatching('was not sent') };
    for (const declare of [
      (router) => router.get('/x', contract(), wrong, answerError),
      (router) => router.get('/x', contract(), wrong).use(answerError),
      (router) => router.use(contract(), makeRouter().get('/x', wrong).use(answerError)),
    ])
      expect((await get(declare)).body).toEqual(expected);
  });
});
