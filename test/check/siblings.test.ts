import fc from 'fast-check';
import { z } from 'zod';
import { Router } from '../../src';
import { Survey } from '../../src/check/survey';
import { openapi } from '../../src/openapi';
import { trace } from '../../src/router/order/trace';
import { registryOf } from '../../src/router/registry/mounts';
import { validate } from '../../src/validate';
import { answering, pass } from '../support/express';
import { declare, holds, list, paths, patterns, pick } from '../support/random';

const ok = answering('ok');

function siblings(count, fill = (_router, _i) => {}, options = {}) {
  const top = Router(options);
  for (let i = 0; i < count; i++) {
    const router = Router().use(pass);
    fill(router, i);
    top.use('/api', router.get(`/r${i}/:id`, ok));
  }
  return top;
}

test.each([{}, { acrossMounts: true }, { order: 'registration' }])(
  'a sample request meets no more layers among 200 routers at one path than among 20, with %p',
  (options) => {
    const [few, many] = [20, 200].map(
      (count) =>
        new Survey(registryOf(siblings(count, undefined, options))).run('GET', '/api/r9/1').length,
    );
    expect(many).toBe(few);
  },
);

test('nor does it if they are ranked together with a router further up', () => {
  const [few, many] = [20, 200].map((count) => {
    const top = Router({ acrossMounts: true }).use('/v1', siblings(count));
    return new Survey(registryOf(top)).run('GET', '/v1/api/r9/1').length;
  });
  expect(many).toBe(few);
});

test('check finds what a router among many at one path does to another', () => {
  const top = siblings(30, (router, i) => {
    if (i === 7) router.get('/r12/:name', ok);
    if (i === 27) router.use((req, res) => res.end());
  });
  const dead = top.check().filter(({ kind }) => kind === 'unreachable');
  expect(dead.map(({ patterns }) => patterns[0])).toEqual(
    [12, 27, 28, 29].map((i) => `/api/r${i}/:id`),
  );
});

test('a validator for all of one such router is documented on the routers after it', () => {
  const query = z.object({ key: z.string() });
  const top = siblings(30, (router, i) => i === 7 && router.use(validate({ query })));
  const { paths } = openapi(top, { info: { title: 'Test', version: '1' } });
  const namesAt = (i) => paths[`/api/r${i}/{id}`].get.parameters.map(({ name }) => name);
  expect([namesAt(6), namesAt(20)]).toEqual([['id'], ['id', 'key']]);
});

test('a sample request meets the routes and the outer middleware as a whole trace does', () => {
  const layer = fc.tuple(pick('get', 'get', 'all', 'use'), patterns);
  const sibling = fc.tuple(list(layer, 0, 1), list(layer, 0, 1), fc.boolean());
  const options = pick({}, { acrossMounts: true }, { order: 'registration' });
  return holds(
    120,
    [list(sibling, 40, 40), pick('/', '/a', '/:m', '/a/:o?'), options, list(paths, 8, 8)],
    (all, mountPath, options, urls) => {
      const top = Router({ ...options, inferGuards: true });
      for (const [outer, inner, hasMiddleware] of all) {
        const router = hasMiddleware ? Router().use(pass) : Router();
        for (const [verb, path] of outer) declare(top, verb, path, ok);
        for (const [verb, path] of inner) declare(router, verb, path, ok);
        top.use(mountPath, router);
      }
      const survey = new Survey(registryOf(top));
      const answerers = (matches) =>
        matches
          .filter(({ layer }) => layer.route || layer.handle === ok)
          .map(({ layer }) => layer.serial);
      for (const url of urls)
        expect(answerers(survey.run('GET', url))).toEqual(
          answerers(trace(survey.registry, 'GET', url)),
        );
    },
  );
});
