import request from 'supertest';
import { Router, named } from '../../src';
import { openapi } from '../../src/openapi';
import { answering, express4, express5, serve } from '../support/express';

const ok = answering('ok');
const info = { title: 'Test', version: '1' };
const patternsOf = (router) => router.routes().map(({ pattern }) => pattern);

afterEach(() => jest.restoreAllMocks());

describe.each([
  ['express4', express4],
  ['express5', express5],
])('a member of a mount in the syntax %s', (syntax, express) => {
  test.each([
    [['/api', '/api/v1'], '/api/v1'],
    [['/api/v1', '/api'], '/api/v1'],
    [['/api', '/apiv1'], '/apiv1'],
    [['/:lang', '/api/v1'], '/api/v1'],
    [['/:lang', '/en'], '/en'],
    [['/', '/api'], '/api'],
    [['', '/api'], '/api'],
    [['/api/', '/API/v1'], '/API/v1'],
    [[/^\/api/i, '/api/v1'], '/api/v1'],
    [[/^\/api(?!\/v1)/, '/api/v1'], '/api/v1'],
  ])('%p is listed under %s only if Express serves it there', async (members, member) => {
    const stock = express().use(members, express.Router().get('/users', ok));
    const { status } = await request(stock).get(`${member}/users`);
    for (const order of ['specificity', 'registration']) {
      const router = Router({ syntax, order }).use(members, Router().get('/users', ok));
      await serve(express, router).get(`${member}/users`).expect(status);
      expect(patternsOf(router).includes(`${member}/users`)).toBe(status === 200);
    }
  });

  test('that is dead is in neither the document nor a link', () => {
    const inner = Router().get('/users', named('users'), ok);
    const router = Router({ syntax }).use(['/api', '/api/:version'], inner);
    const onGap = jest.fn();
    expect(Object.keys(openapi(router, { info, onGap }).paths)).toEqual(['/api/users']);
    expect(onGap).not.toHaveBeenCalled();
    expect(router.url('users', { version: 1 })).toBe('/api/users');
  });
});

test.each([
  ['specificity', 200, ['/api/users', '/api/v1/users']],
  ['registration', 404, ['/api/users']],
])('in our own syntax, the order %s decides which member is used', async (order, status, all) => {
  const router = Router({ order }).use(['/api', '/api/v1'], Router().get('/users', ok));
  await serve(express5, router).get('/api/v1/users').expect(status);
  expect(patternsOf(router)).toEqual(all);
});

describe('twelve routers that are mounted on one another', () => {
  function circle(options) {
    const routers = Array.from({ length: 12 }, (_, i) =>
      Router(options).get(`/page${i}`, named(`page${i}`), ok),
    );
    for (const router of routers)
      routers.forEach((other, i) => other === router || router.use(`/r${i}`, other));
    return routers[0];
  }

  test.each([{}, { acrossMounts: true }])(
    'have their shortest paths listed, with %p',
    (options) => {
      const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
      const router = circle(options);
      const shortest = Array.from({ length: 11 }, (_, i) => `/r${i + 1}/page${i + 1}`);
      expect(patternsOf(router)).toEqual(expect.arrayContaining(['/page0', ...shortest]));
      expect(warn.mock.calls).toEqual([
        [expect.stringContaining('leaves out'), { code: 'POLARIS_INCOMPLETE_ROUTES' }],
      ]);

      const onGap = jest.fn();
      const { paths } = openapi(router, { info, onGap });
      expect(Object.keys(paths)).toEqual(expect.arrayContaining(shortest));
      expect(onGap).toHaveBeenCalled();
      expect(router.check().filter(({ kind }) => kind !== 'incomplete')).toEqual([]);
    },
  );

  test('do not hold up a link if they are stock routers', () => {
    const routers = Array.from({ length: 12 }, () => express5.Router());
    for (const router of routers) router.use(routers.filter((other) => other !== router));
    expect(Router().use(routers[0]).get('/a', named('a'), ok).url('a')).toBe('/a');
  });

  test('give links, or say what was not searched', () => {
    expect(circle().url('page0')).toBe('/page0');
    expect(() => circle().url('page5')).toThrow(/ambiguous.* \/r5\/page5 .*were not searched/);
  });
});

test('a router that is mounted many times, in no circle, is listed under every mount', () => {
  const shared = Router().get('/a', ok);
  const router = Router();
  for (let i = 0; i < 40; i++) router.use(`/m${i}`, shared);
  expect(router.routes()).toHaveLength(40);
});
