// OPTIONS and 405 from routers that are ranked together.
import { Router, adopt } from 'polaris-router';
import request from 'supertest';
import { answering, deny, dispatch, pass, versions } from '../support/express';

const ok = answering('ok');

describe.each(versions)('in an adopted app on %s', (name, express) => {
  const star = name === 'Express 4' ? '/*' : '/{*rest}';
  const gate = (req, res, next) => next('router');

  test.each([
    [
      'middleware',
      (app, R) => app.use('/a', R().get('/x', ok)).use(deny).use('/a', R().post('/x', ok)),
    ],
    [
      "a later router's middleware",
      (app, R) => app.use('/a', R().get('/x', ok)).use('/a', R().use(deny).post('/x', ok)),
    ],
    [
      "a later mount's callback",
      (app, R) => app.param('p', deny).use('/a', R().get('/x', ok)).use('/:p', R().post('/x', ok)),
    ],
    [
      'middleware before a fallback',
      (app, R) => app.use('/a', R().get('/x', ok)).use(deny).options(star, ok),
    ],
    [
      'the rest of the router above',
      (app, R) => app.use(R().use('/a', R().get('/x', ok)).use(deny).post('/a/x', ok)),
    ],
    [
      "middleware after next('router')",
      (app, R) => app.use('/a', R().get('/x', ok).use(gate)).use(deny),
    ],
  ])('a mounted router answers OPTIONS ahead of %s, as in Express', async (_, declare) => {
    for (const app of [declare(express(), express.Router), declare(adopt(express()), Router)])
      await request(app)
        .options('/a/x')
        .expect(200)
        .expect('allow', /^GET, ?HEAD/);
  });

  test('a router that is shut out adds nothing to OPTIONS, and an OPTIONS route wins', async () => {
    const app = adopt(express())
      .use('/a', Router().use(gate).get('/x', ok))
      .use('/a', Router().post(['/x', '/y'], ok));
    await request(app.options('/a/y', ok)).options('/a/x').expect('allow', 'POST');
    await request(app).options('/a/y').expect('ok');
  });

  describe.each(['/', '/api'])('the 405 of a router at %s', (mount) => {
    const url = `${mount === '/' ? '' : mount}/x`;
    const app = () =>
      adopt(express()).use(mount, Router({ methodNotAllowed: true }).post('/x', ok));

    test.each([
      ['a wildcard', (app) => app.get(star, ok)],
      ['a RegExp', (app) => app.get(/.*/, ok)],
      ['a router', (app) => app.use(mount, Router().get('/*', ok))],
    ])('stands before a later fallback that is %s', async (_, add) => {
      const client = request(add(app()));
      for (const verb of ['get', 'put'])
        await client[verb](url).expect(405).expect('allow', 'POST');
      await client.get(`${url}/other`).expect('ok');
    });

    test('gives way to a later route that is meant for the path', async () => {
      await request(app().get(url.replace('x', ':any'), ok))
        .get(url)
        .expect('ok');
      await request(app().use(Router().get(`${url}*`, ok)))
        .get(url)
        .expect('ok');
    });
  });

  test('a 405 leaves out a fallback only if that is declared later', () =>
    request(
      adopt(express())
        .get(star, ok)
        .use(Router({ methodNotAllowed: true }).post('/x', ok)),
    )
      .put('/x')
      .expect('allow', 'GET, HEAD, POST'));
});

test.each(['GET', 'OPTIONS'])(
  'for %s, the work of sibling routers with a 405 grows with their number',
  async (method) => {
    async function looks(count) {
      let reads = 0;
      const router = Router({ acrossMounts: true });
      for (let i = 0; i < count; i++) {
        const inner = Router({ methodNotAllowed: true }).post('/x', ok);
        const { route } = inner.stack[0];
        Object.defineProperty(inner.stack[0], 'route', { get: () => (reads++, route) });
        router.use(inner);
      }
      router.get('/x', pass);
      reads = 0;
      await dispatch(router, method, '/x');
      return reads;
    }
    expect(await looks(400)).toBeLessThan(11 * (await looks(40)));
  },
);
