import { Router, adopt } from 'polaris-router';
import request from 'supertest';
import { answering, deny, versions } from '../support/express';

const secret = answering('secret');
const after = (ms) => (req, res, next) => setTimeout(next, ms);
const twice = (req, res, next) => (next(), setTimeout(next, 10));
const notFound = (req, res) => res.headersSent || res.sendStatus(404);

describe.each(versions)('a second next() on %s', (_, express) => {
  describe.each([
    ['stock', () => express(), () => express.Router()],
    ['adopted', () => adopt(express()), () => Router()],
    ['a router alone', () => express(), () => Router()],
    [
      'in order',
      () => adopt(express(), { order: 'registration' }),
      () => Router({ order: 'registration' }),
    ],
  ])('%s', (_, app, router) => {
    const staff = () => router().use('/staff', deny).use(twice).get('/staff/list', secret);

    test.each([
      ['that has finished', staff],
      ['two routers down', () => router().use(staff())],
    ])("does not reopen a router %s, under another mount's URL", (_, make) =>
      request(app().use(make()).use('/open', after(40)).use(notFound))
        .get('/open/staff/list')
        .expect(404),
    );

    test('takes a late error past the handlers of a router that has finished', () => {
      const failLate = (req, res, next) => (next(), setTimeout(next, 10, new Error('late')));
      const inner = router()
        .use(failLate)
        .use((error, req, res, _next) => res.send('inner'));
      return request(
        app()
          .use(inner)
          .use(() => {})
          .use((error, req, res, _next) => res.send('outer')),
      )
        .get('/')
        .expect('outer');
    });
  });
});
