import fc from 'fast-check';
import { Router, adopt, guard } from 'polaris-router';
import { dispatch, express4, express5 } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { PLAIN, ROUTES, trees, urls } from '../support/trees';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();

// Each layer is written for a purpose, which says whether a reader would take it for a guard.
// `ends` answers. The others pass the request on.
function layers(syntax) {
  const plain = pick(...PLAIN);
  const broad = pick(...ROUTES[syntax].filter((path) => path.includes('*')), /^\/a/, /b$/);
  const any = fc.oneof(plain, plain, pick(...ROUTES[syntax]), broad);
  const layer = (style, path) => fc.record({ style, path });
  return fc.oneof(
    { weight: 4, arbitrary: layer(pick('ends'), any) },
    layer(pick('use', 'all', 'guard()', 'page'), any),
    layer(pick('takes next', 'wrapper', 'all and get'), broad),
    layer(pick('twins', 'shared'), any),
    layer(pick('static'), plain),
  );
}

const DECLARED = ['use', 'all', 'guard()', 'static'];

/** The handlers log `{ id, style, paths }`, where `paths` are the route's and its mounts'. */
function declare(router, { layers }, create, prefix = '', mounts = []) {
  layers.forEach(({ style, path, inner }, i) => {
    const entry = { id: `${prefix}${i}`, style, paths: [...mounts, path] };
    if (inner)
      return router.use(
        path,
        declare(create(inner.options), inner, create, `${entry.id}.`, entry.paths),
      );
    const note = (req, res, next) => (req.log.push(entry), next());
    const end = (req, res) => res.end(entry);
    if (style === 'ends') router.get(path, end);
    if (style === 'static') router.use(path, end);
    if (style === 'use' || style === 'all') router[style](path, note);
    if (style === 'guard()') router.get(path, guard(note));
    if (style === 'page') router.get(path, (req, ...[, next]) => next());
    if (style === 'takes next') router.get(path, note);
    if (style === 'wrapper') router.get(path, (...args) => note(...args));
    if (style === 'all and get')
      router
        .route(path)
        .all(note)
        .get((req, ...[, next]) => next());
    if (style === 'twins') router.get(path, note).get(path, end);
    if (style === 'shared') router.get(path, note).post('/elsewhere', note, end);
  });
  return router;
}

const position = (id) =>
  id
    .split('.')
    .map((each) => each.padStart(2, '0'))
    .join('.');

describe.each([
  ['polaris', express4],
  ['express4', express4],
  ['express5', express5],
])('in the syntax %s', (syntax, express) => {
  const options = fc.record({ strict: fc.boolean() });
  const programs = trees(layers(syntax), pick('/', '/', '/a', '/a', '/:m', /^\/[ab]/), options);
  // Express with nothing that answers shows all that it would run on the way to each route.
  const everythingPasses = (program) => {
    const answers = (req, res, next) => (
      (res.end = (entry) => (req.log.push({ ...entry, ends: true }), req.next())),
      next()
    );
    return express
      .Router()
      .use(answers, declare(express.Router(program.options), program, express.Router));
  };

  test.each([
    ['ran or was warned of', {}],
    ['ran, with inferGuards', { inferGuards: true }],
    ['ran or was warned of, across mounts', { acrossMounts: true }],
    ['ran, with inferGuards across mounts', { acrossMounts: true, inferGuards: true }],
    ['ran, in an adopted app', undefined],
  ])('a guard that Express runs before the answering route %s', async (_, given) => {
    const counts = { ran: 0, warned: 0 };
    await holds(250, [programs, list(urls, 6, 6)], async (program, targets) => {
      const inner = given?.acrossMounts ? {} : given;
      const create = (own) => Router({ syntax, ...own, ...inner });
      const top = given
        ? Router({ syntax, ...program.options, ...given })
        : adopt(express(), { syntax, ...program.options });
      warnings.clear();
      const ours = declare(top, program, create);
      const theirs = everythingPasses(program);

      for (const url of targets) {
        const { log, body } = await dispatch(ours, 'GET', url);
        if (!body) continue;
        const all = (await dispatch(theirs, 'GET', url)).log;
        const answered = all.findIndex(({ id, ends }) => ends && id === body.id);
        // On Express 5 a mount damages a URL with a fragment, so the route may be out of its reach.
        if (answered < 0 && syntax === 'express5' && url.includes('#')) continue;
        // Unlike Express, a strict router of ours finds the root under an optional parameter.
        if (answered < 0 && syntax === 'polaris' && body.paths.at(-1) === '/:x?') continue;
        expect(answered).not.toBe(-1);
        for (const { id, style, paths, ends } of all.slice(0, answered)) {
          if (ends && style !== 'static') continue;
          expect(position(id) <= position(body.id)).toBe(true);
          if (log.some((entry) => entry.id === id)) {
            counts.ran++;
            continue;
          }
          const mayBeWarned = given && !given.inferGuards && !DECLARED.includes(style);
          const own = String(paths.at(-1));
          const isWarned = warnings().some((text) =>
            text.split(' looks like')[0].endsWith(own === '/' ? '' : own),
          );
          expect({ url, skipped: id, isExcused: Boolean(mayBeWarned && isWarned) }).toEqual({
            url,
            skipped: id,
            isExcused: true,
          });
          counts.warned++;
        }
      }
      // An adopted app also tells of the routes that do not look like guards.
      const unexpected = warnings().filter((text) => given || !text.includes(' is overtaken by '));
      if (!given || given.inferGuards) expect(unexpected).toEqual([]);
    });
    expect(counts.ran).toBeGreaterThan(enough(60));
    if (given && !given.inferGuards) expect(counts.warned).toBeGreaterThan(enough(5));
  });
});
