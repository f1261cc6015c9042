// Random apps on real Express and adopted, judged by the handlers that really ran.
import fc from 'fast-check';
import { Router, adopt, routerOf } from 'polaris-router';
import { dispatch, express4, express5 } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { PLAIN, ROUTES, trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();

const note = (req, id) => req.log.push({ id, url: req.baseUrl + req.url });
const noteRoute = (req) => note(req, req.route.id);
const CHECKS = {
  login: (req, res, next) => (noteRoute(req), next()),
  audit: (req, res, next) => (noteRoute(req), next()),
  skip: (req, res, next) => (noteRoute(req), next('route')),
};
const CALLBACKS = {
  load: (req, res, next) => (noteRoute(req), next()),
  refuse: (req, res, _next) => (noteRoute(req), res.end()),
};
const LAST = {
  end: (id) => (req, res) => (note(req, id), res.end()),
  deny: (id) => (req, res, _next) => (note(req, id), res.end()),
  pass: (id) => (req, res, next) => (note(req, id), next()),
  leave: (id) => (req, res, next) => (note(req, id), next('router')),
  toA: (id) => (req, res, next) => (note(req, id), (req.url = '/a'), next()),
  toAB: (id) => (req, res, next) => (note(req, id), (req.url = '/a/b'), next()),
};

function programs(syntax) {
  const leaf = fc.record({
    verb: pick('get', 'get', 'get', 'get', 'get', 'get', 'head', 'post', 'all', 'use'),
    path: pick(
      ...PLAIN,
      ...PLAIN,
      ...ROUTES[syntax],
      /^\/a/,
      /\/b$/,
      /^\/(a|1)\/b$/,
      ['/a/:x', '/b'],
      ['/:x', '/a/b'],
    ),
    checks: pick([], [], [], [], ['login'], ['login'], ['audit'], ['login', 'audit'], ['skip']),
    last: pick('end', 'end', 'end', 'end', 'end', 'deny', 'pass', 'pass', 'leave', 'toA', 'toAB'),
  });
  const options = fc.record({
    isApp: pick(false, false, false, true),
    checksMounts: pick(undefined, undefined, undefined, undefined, 'pass', 'deny'),
    callback: pick(undefined, undefined, undefined, undefined, 'load', 'refuse'),
  });
  const mounts = ['/', '/', '/a', '/a', '/a', '/b', '/:m', '/:m', ['/a', '/b'], /^\/[ab]/];
  return trees(leaf, pick(...mounts), options);
}

/** `kit` makes the apps and routers. With `isProbe` every layer passes on, to show all that matches. */
function build({ options, layers }, kit, isProbe = false, prefix = '', specs = new Map()) {
  const router = prefix === '' ? kit.app(true) : options.isApp ? kit.app(false) : kit.router();
  // A sub-app is one layer, which runs even where it has nothing for the request.
  if (options.isApp && prefix !== '') router.use(LAST.pass(prefix.slice(0, -1)));
  if (options.callback && !isProbe) router.param('x', CALLBACKS[options.callback]);
  const mount = layers.findIndex(({ path }) => path === '/:m');
  if (options.checksMounts && !isProbe)
    router.param('m', LAST[options.checksMounts](`${prefix}${mount}`));
  layers.forEach((layer, i) => {
    const { verb, path, checks, last, inner } = layer;
    const id = `${prefix}${i}`;
    specs.set(id, { verb: 'use', last: 'pass', ...layer, id, callback: options.callback });
    const probe = (req, res, next) => (
      req.log.push({ id, hasX: req.params.x !== undefined }),
      next()
    );
    if (inner) return router.use(path, build(inner, kit, isProbe, `${id}.`, specs).router);
    // Its parameter gets a name that has no callback.
    const prefixes = [path].flat().map((each) => each.replace?.(':x', ':u') ?? each);
    if (verb === 'use')
      return router.use(
        Array.isArray(path) ? prefixes : prefixes[0],
        isProbe ? probe : LAST[last](id),
      );
    const handlers = isProbe ? probe : [checks.map((name) => CHECKS[name]), LAST[last](id)];
    Object.assign(router.route(path), { id })[verb](handlers);
  });
  return { router, specs };
}

async function ran({ router }, method, url) {
  const { log } = await dispatch(router, method, url);
  return log.filter(({ id }, i) => id !== log[i - 1]?.id);
}

const requests = list(
  fc.tuple(
    pick('GET', 'GET', 'GET', 'GET', 'HEAD', 'POST'),
    list(pick('/a', '/a', '/a', '/b', '/b', '/1', '/z'), 1, 3).map((segments) => segments.join('')),
  ),
  20,
  20,
);

describe.each([
  ['express4', express4],
  ['express5', express5],
])('with %s', (syntax, express) => {
  const stockKit = { app: () => express(), router: () => express.Router() };
  const adoptedKit = (options, order?) => ({
    app: (isTop) => adopt(express(), { order, ...(isTop && options) }),
    router: () => Router({ syntax, order, acrossMounts: true, inferGuards: true }),
  });

  /** The route of the stock app at which the two part ways, and whether that is harmless. Undefined if they do not. */
  async function compare(stock, probe, ours, method, url) {
    const [theirs, mine] = [await ran(stock, method, url), await ran(ours, method, url)];
    const spec = ({ id }) => stock.specs.get(id);
    // On HEAD, Express also runs the param callbacks of routes for other methods.
    if (method === 'HEAD' && theirs.some((each) => spec(each).verb === 'post')) return undefined;
    const at = [...theirs, undefined].findIndex((each, i) => each?.id !== mine[i]?.id);
    if (at < 0) return undefined;
    expect([method, url, theirs[at] && mine[at] && spec(theirs[at]).verb]).toEqual([
      method,
      url,
      expect.stringMatching(/get|head|post/),
    ]);

    const route = spec(theirs[at]);
    const matching = await ran(probe, method, theirs[at].url);
    const functionsOf = ({ id, checks, callback }) => [
      ...checks,
      ...(callback && matching.find((each) => each.id === id)?.hasX ? [callback] : []),
    ];
    const hasAllChecks = (other) =>
      functionsOf(route).every((name) => functionsOf(other).includes(name));
    const instead = mine.slice(at).map(spec);
    const end = instead.findIndex(({ id, last }) => id <= route.id || /^to|leave/.test(last));
    const overtakers =
      end < 0 ? instead : instead.slice(0, end + Number(instead[end].id > route.id));
    const isHarmless =
      route.last === 'end' &&
      !route.checks.includes('skip') &&
      overtakers.every((each) =>
        each.verb === 'use' || each.verb === 'all'
          ? matching
              .map(spec)
              .some((later) => later.id >= each.id && later.verb !== 'use' && hasAllChecks(later))
          : hasAllChecks(each),
      );
    return { route, isHarmless };
  }

  test('each difference is harmless, or has been warned of', async () => {
    const seen = { harmless: 0, warned: 0 };
    await holds(500, [programs(syntax), requests], async (program, targets) => {
      warnings.clear();
      const [stock, probe] = [build(program, stockKit), build(program, stockKit, true)];
      const ours = build(program, adoptedKit({}));
      for (const [method, url] of targets) {
        const change = await compare(stock, probe, ours, method, url);
        if (change) seen[change.isHarmless ? 'harmless' : 'warned']++;
        if (!change || change.isHarmless) continue;
        const { verb, path } = change.route;
        const ending = path === '/' ? '' : String([path].flat().at(-1));
        const isAboutIt = (message) =>
          /^\d+ routes/.test(message) ||
          (message.includes(`guards: ${verb.toUpperCase()} `) && message.endsWith(ending));
        expect([method, url, warnings().some(isAboutIt)]).toEqual([method, url, true]);
      }
    });
    expect(Math.min(seen.harmless, seen.warned)).toBeGreaterThan(enough(30));
  });

  test.each([
    ['before the switch', 'registration'],
    ['after it', undefined],
  ])('the keeps of check %s leave only harmless differences', async (_, order) => {
    const seen = { keeps: 0, harmless: 0, sure: 0, unsure: 0 };
    await holds(240, [programs(syntax), requests], async (program, targets) => {
      const findings = routerOf(build(program, adoptedKit({}, order)).router).check();
      const isSure = findings.every(({ kind }) => kind !== 'incomplete');
      seen[isSure ? 'sure' : 'unsure']++;
      if (!isSure) return;
      const guards = findings.flatMap(({ keep }) => keep ?? []);
      seen.keeps += guards.length;
      warnings.clear();
      const [stock, probe] = [build(program, stockKit), build(program, stockKit, true)];
      const ours = build(program, adoptedKit({ guards }));
      for (const [method, url] of targets) {
        const change = await compare(stock, probe, ours, method, url);
        if (change) seen.harmless++;
        expect([method, url, guards, change?.isHarmless ?? true]).toEqual([
          method,
          url,
          guards,
          true,
        ]);
      }
      expect([...warnings(), ...warnings('POLARIS_UNKNOWN_GUARD')]).toEqual([]);
      expect(
        routerOf(ours.router)
          .check()
          .filter(({ keep, kind }) => keep || kind === 'unknown-guard'),
      ).toEqual([]);
    });
    expect(Math.min(seen.keeps, seen.harmless)).toBeGreaterThan(enough(15));
    expect(seen.unsure).toBeLessThan(seen.sure / 10);
  });
});
