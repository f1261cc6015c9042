import fc from 'fast-check';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Router, adopt, named } from 'polaris-router';
import request from 'supertest';
import { express4, express5 } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

// `M` becomes a name for each level of mounts, so siblings share theirs.
const MOUNTS = ['/x', '/:M/shop', '/:M/help', '/t/:M', '/v-:M', ['/p/:M', '/q/:M']];
const ROUTES = ['/', '/me', '/:a', '/:a/me', '/x/:b', '/:a/:b', ['/hi', '/hi/:a']];
const FANCY = {
  polaris: ['/d(/:a)?', '/f/:a+', '/o/:a?'],
  express4: ['/d(/:a)?', '/f/:a(*)', '/o/:a?'],
  express5: ['/d{/:a}', '/f/*a'],
};
const TEXTS = ['me', 'x', '7', 'de', 'a/b', 'é %', '"<', '?#', '%2F', '\\'];

captureWarnings();

let app;
const server = createServer((req, res) => app(req, res));
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void server.close());

/** As a browser would ask for it. */
async function follow(link) {
  const { host, pathname } = new URL(link, 'http://example.test');
  expect([host, pathname]).toEqual(['example.test', link]);
  return (await request(server).get(link).expect(200)).body;
}

function attempt(link) {
  try {
    return link();
  } catch (error) {
    expect(error.message).toMatch(/^Cannot link to "\w+": (?!Cannot read)/);
    return undefined;
  }
}

test.each([
  ['polaris', 4, express4],
  ['polaris', 5, express5],
  ['express4', 4, express4],
  ['express5', 5, express5],
])('a link reaches its route with its values, in %s on Express %i', async (syntax, _, express) => {
  const counts = { links: 0, recalled: 0, changed: 0 };
  const value = pick(...TEXTS);
  const maybe = fc.option(value, { nil: undefined, freq: 2 });
  const inputs = [
    trees(
      fc.record({ path: pick(...ROUTES, ...FANCY[syntax]) }),
      pick(...MOUNTS),
      fc.record({ acrossMounts: fc.boolean() }),
    ),
    fc.boolean(),
    fc.record({ a: value, b: value, m0: value, m1: value }),
    list(fc.tuple(fc.nat(), fc.record({ a: maybe, b: value, m0: maybe, m1: maybe })), 3, 3),
  ];
  await holds(40, inputs, async (program, isAdopted, first, onward) => {
    const routes = [];
    const build = ({ options, layers }, depth, above) => {
      const router = Router({ syntax, mergeParams: true, ...options });
      for (const { path, inner } of layers) {
        const own = [path].flat().map((member) => member.replace('M', `m${depth}`));
        const declared = Array.isArray(path) ? own : own[0];
        const names = [...above, ...(own.join().match(/(?<=[:*])\w+/g) ?? [])];
        if (inner) {
          router.use(declared, build(inner, depth + 1, names));
          continue;
        }
        const name = `route${routes.length}`;
        routes.push({ name, names });
        router.get(declared, named(name), (req, res) => {
          const links = onward.map(([i, values]) =>
            attempt(() => router.url(routes[i % routes.length].name, values, { req })),
          );
          res.json({ name, params: req.params, links });
        });
      }
      return router;
    };
    const root = build(program, 0, []);
    app = (isAdopted ? adopt(express(), { acrossMounts: false }) : express()).use(root);

    async function expectToReach(link, { name, names }, values) {
      const body = await follow(link);
      const asText = (params) => names.map((key) => [params[key]].flat().join('/'));
      expect([link, body.name, asText(body.params)]).toEqual([link, name, asText(values)]);
      counts.links++;
      return body;
    }

    for (const route of routes.slice(0, 6)) {
      const link = attempt(() => root.url(route.name, first));
      if (link === undefined) continue;
      const { links } = await expectToReach(link, route, first);
      for (const [i, [n, given]] of onward.entries()) {
        if (!links[i]) continue;
        const target = routes[n % routes.length];
        const values = { ...given, m0: given.m0 ?? first.m0, m1: given.m1 ?? first.m1 };
        await expectToReach(links[i], target, values);
        for (const key of ['m0', 'm1'].filter((each) => target.names.includes(each))) {
          if (given[key] === undefined) counts.recalled++;
          else if (route.names.includes(key) && given[key] !== first[key]) counts.changed++;
        }
      }
    }
  });
  expect(counts.links).toBeGreaterThan(enough(150));
  expect(Math.min(counts.recalled, counts.changed)).toBeGreaterThan(enough(6));
});
