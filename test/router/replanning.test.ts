// What is left to run when the URL, the method or the routes change in the middle of a request.
import { Router } from 'polaris-router';
import request from 'supertest';
import { answering, deny, dispatch, pass, passing, serve, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

captureWarnings();

const ok = answering('ok');
const rewriteTo = (url) => (req, res, next) => ((req.url = url), next());

describe.each(versions)('on %s', (_, express) => {
  test('a router that is entered again under another prefix has the new params and baseUrl', () => {
    const inner = Router({ mergeParams: true })
      .get('/old', pass)
      .get('/new', (req, res) => res.json({ ...req.params, baseUrl: req.baseUrl }));
    const router = Router({ acrossMounts: true })
      .get('/:any/:page', rewriteTo('/b/new'))
      .use('/:team', inner);
    return serve(express, router).get('/a/old').expect({ team: 'b', baseUrl: '/b' });
  });

  test("a mount's param callback checks the new prefix, even if the router has nothing left", () => {
    const router = Router({ acrossMounts: true })
      .param('team', (req, res, next, team) => (team === 'a' ? next() : deny(req, res, next)))
      .get('/:any/:page', rewriteTo('/b/old'))
      .use('/:team', Router().get('/old', pass))
      .use(ok);
    return serve(express, router).get('/a/old').expect(401);
  });

  test('a route that served the old path does not rule out a 405 for the new one', () => {
    const postOnly = () => Router({ methodNotAllowed: true }).post('/x', ok);
    const router = Router({ acrossMounts: true })
      .use('/a', postOnly())
      .get('/a/x', pass)
      .use('/', rewriteTo('/b/x'))
      .use('/b', postOnly());
    return serve(express, router).get('/a/x').expect(405).expect('allow', 'POST');
  });

  test('a rewrite that leaves only the query takes the request out of a router with a 405', () => {
    const dropVersion = (req, res, next) => ((req.url = req.url.replace('/v1', '')), next());
    const inner = Router({ methodNotAllowed: true }).use(dropVersion);
    const router = Router({ acrossMounts: true }).use('/api', inner).use(ok);
    return serve(express, router).get('/api/v1?page=2').expect('ok');
  });

  test("methodNotAllowed: 'error' reaches an error handler that is declared before the middleware", () => {
    const router = Router({ methodNotAllowed: 'error' })
      .use((error, req, res, _next) => res.status(error.status).send('handled'))
      .use(pass)
      .post('/x', ok);
    return request(express().use(router)).get('/x').expect(405, 'handled');
  });
});

describe.each([{}, { acrossMounts: true }])('with %j', (options) => {
  test('after a new query, no layer that has run runs again', async () => {
    const router = Router(options)
      .use(passing('first'))
      .use(Router().use(passing('finished')))
      .use(
        Router()
          .use(passing('inner'))
          .use(rewriteTo('/x?page=2'))
          .get('/:any', passing('any'))
          .get('/x', passing('x')),
      )
      .use(passing('last'));
    const { log } = await dispatch(router, 'GET', '/x');
    expect(log).toEqual(['first', 'finished', 'inner', 'x', 'any', 'last']);
  });
});

test('a route that is declared in a finished ranked router still gets the request', async () => {
  const inner = Router().use(passing('inner'));
  const router = Router({ acrossMounts: true })
    .use(inner)
    .use((req, res, next) => (inner.get('/x', passing('late')), next()));
  expect((await dispatch(router, 'GET', '/x')).log).toEqual(['inner', 'late']);
});
