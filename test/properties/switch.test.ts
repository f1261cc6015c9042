// The promise of docs/ranking.md, on random apps. It compares the handlers that ran on stock Express
// with those that ran on ours, and takes from check only what it tells a user.
import fc from 'fast-check';
import { Router, adopt, routerOf } from 'polaris-router';
import { dispatch, express4, express5 } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { PLAIN, ROUTES, trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();

const note = (req, id) => req.log.push({ id, method: req.method, url: req.baseUrl + req.url });
const CHECKS = {
  login: (req, res, next) => (note(req, 'login'), next()),
  audit: (req, res, next) => (note(req, 'audit'), next()),
  skip: (req, res, next) => (note(req, 'skip'), next('route')),
};
const LAST = {
  end: (id) => (req, res) => (note(req, id), res.end()),
  deny: (id) => (req, res, _next) => (note(req, id), res.end()),
  pass: (id) => (req, res, next) => (note(req, id), next()),
  leave: (id) => (req, res, next) => (note(req, id), next('router')),
  toA: (id) => (req, res, next) => (note(req, id), (req.url = '/a'), next()),
  toAB: (id) => (req, res, next) => (note(req, id), (req.url = '/a/b'), next()),
  toPost: (id) => (req, res, next) => (note(req, id), (req.method = 'post'), next()),
};

function programs(syntax, hasWrappers) {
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
    last: pick(...Array(6).fill('end'), 'pass', ...Object.keys(LAST), ...Array(4).fill('login')),
  });
  const options = fc.record({
    isApp: pick(false, false, false, true),
    checksMounts: pick(undefined, undefined, undefined, undefined, 'pass', 'deny'),
    callback: pick(undefined, undefined, undefined, undefined, 'pass', 'deny'),
    isAlsoWrapped: pick(false, false, false, hasWrappers),
  });
  const mounts = ['/', '/', '/a', '/a', '/a', '/b', '/:m', '/:m', ['/a', '/b'], /^\/[ab]/];
  // Few random apps have a route that is simply dead, so most get one at the start.
  const pair = pick([], ['/:x', '/a'], ['/a/:y', '/a/b'], ['/:y/:z', '/b/:y']);
  const plain = (path) => ({ verb: 'get', path, checks: [], last: 'end' });
  return fc
    .tuple(trees(leaf, pick(...mounts), options), pair, fc.nat(2))
    .map(([{ options, layers }, [first, second], gap]) => ({
      options,
      layers: first ? [plain(first), ...layers.toSpliced(gap, 0, plain(second))] : layers,
    }));
}

/**
 * `kit` makes the apps and routers. Each layer's last handler is named after the layer's place. In a
 * probe every layer passes the request on, which shows all that match it.
 */
function build({ options, layers }, kit, prefix = '') {
  const router = prefix === '' ? kit.app(true) : options.isApp ? kit.app(false) : kit.router();
  if (options.callback && !kit.isProbe) router.param('x', LAST[options.callback]('param x'));
  if (options.checksMounts && !kit.isProbe)
    router.param('m', LAST[options.checksMounts]('param m'));
  const wrapped = [];
  layers.forEach(({ verb, path, checks, last, inner }, i) => {
    const id = `${prefix}${i}`;
    if (inner) {
      const below = build(inner, kit, `${id}.`);
      if (inner.options.isAlsoWrapped) wrapped.push(below);
      return router.use(path, below);
    }
    const handler =
      (!kit.isProbe && CHECKS[last]) ||
      Object.defineProperty(LAST[kit.isProbe ? 'pass' : last](id), 'name', { value: id });
    const handlers = kit.isProbe ? handler : [...checks.map((name) => CHECKS[name]), handler];
    if (verb !== 'use') return router.route(path)[verb](handlers);
    // The parameter of middleware gets a name that has no callback.
    const prefixes = [path].flat().map((each) => each.replace?.(':x', ':u') ?? each);
    router.use(Array.isArray(path) ? prefixes : prefixes[0], handler);
  });
  for (const below of wrapped) router.use((req, res, next) => below(req, res, next));
  return router;
}

const hasWrapper = ({ layers }) =>
  layers.some(({ inner }) => inner && (inner.options.isAlsoWrapped || hasWrapper(inner)));

async function ran(app, method, url) {
  return (await dispatch(app, method, url)).log;
}

const idsOf = (log) => log.map(({ id }) => id);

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

  const checked = (program, order) => routerOf(build(program, adoptedKit({}, order))).check();
  const isComplete = (findings) => findings.every(({ kind }) => kind !== 'incomplete');
  const keepsIn = (findings) => findings.flatMap(({ keep }) => keep ?? []);

  /** The places of the routes that check names as revived, found through the table of routes. */
  function revivedIn(program, findings) {
    const names = findings
      .filter(({ revived }) => revived)
      .flatMap(({ method, patterns }) => patterns[1].split(',').map((each) => `${method} ${each}`));
    return routerOf(build(program, { ...adoptedKit({}, 'registration'), isProbe: true }))
      .routes()
      .filter(({ method, pattern }) => names.includes(`${method} ${pattern}`))
      .map(({ handlers }) => handlers.at(-1));
  }

  /** The requests that ours routes otherwise, each with whether it matches a revived route where the two part. */
  async function differences(program, ours, targets, revived) {
    const [stock, probe] = [stockKit, { ...stockKit, isProbe: true }].map((kit) =>
      build(program, kit),
    );
    const found = [];
    for (const [method, url] of targets) {
      const [theirs, mine] = [await ran(stock, method, url), await ran(ours, method, url)];
      const at = [...theirs, undefined].findIndex((each, i) => each?.id !== mine[i]?.id);
      if (at < 0) continue;
      const parting = theirs[at] ?? mine[at];
      // A listed difference: on HEAD, Express also runs the param callbacks of routes for other methods.
      if (method === 'HEAD' && idsOf(theirs).includes('param x')) continue;
      const matching = idsOf(await ran(probe, parting.method, parting.url));
      const isRevived = matching.some((id) => revived.includes(id));
      found.push({ method, url, theirs: `${idsOf(theirs)}`, mine: `${idsOf(mine)}`, isRevived });
    }
    return found;
  }

  test.each([
    ['before the switch', 'registration'],
    ['after it', undefined],
  ])('with the keeps of check %s, only revived routes change an answer', async (_, order) => {
    const seen = { keeps: 0, revived: 0, complete: 0, incomplete: 0 };
    await holds(240, [programs(syntax, true), requests], async (program, targets) => {
      const before = checked(program, 'registration');
      const findings = order ? before : checked(program, order);
      const isSure = isComplete([...before, ...findings]);
      seen[isSure ? 'complete' : 'incomplete']++;
      if (!isSure) return;
      // After the switch, docs/ranking.md has the user list these routes of a wrapped router.
      const byHand = before.filter(({ message }) => message.includes('because of another router'));
      const guards = keepsIn(!order && hasWrapper(program) ? [...findings, ...byHand] : findings);
      seen.keeps += guards.length;
      warnings.clear();
      const ours = build(program, adoptedKit({ guards }));
      const changed = await differences(program, ours, targets, revivedIn(program, before));
      seen.revived += changed.length;
      expect([guards, changed.filter(({ isRevived }) => !isRevived)]).toEqual([guards, []]);
      expect([...warnings(), ...warnings('POLARIS_UNKNOWN_GUARD')]).toEqual([]);
      expect(keepsIn(routerOf(ours).check())).toEqual([]);
    });
    expect(Math.min(seen.keeps, seen.revived)).toBeGreaterThan(enough(15));
    expect(seen.incomplete).toBeLessThan(seen.complete / 10);
  });

  test('with adopt alone and the keeps of a second check, only revived routes change an answer', async () => {
    let keeps = 0;
    await holds(240, [programs(syntax, true), requests], async (program, targets) => {
      const findings = checked(program, 'registration');
      if (!isComplete(findings)) return;
      const adoptedAlone = (guards) =>
        build(program, {
          ...stockKit,
          app: (isTop) => (isTop ? adopt(express(), { guards }) : express()),
        });
      const again = routerOf(adoptedAlone(keepsIn(findings))).check();
      if (!isComplete(again)) return;
      const guards = keepsIn([...findings, ...again]);
      keeps += keepsIn(again).length;
      const ours = adoptedAlone(guards);
      const changed = await differences(program, ours, targets, revivedIn(program, findings));
      expect([guards, changed.filter(({ isRevived }) => !isRevived)]).toEqual([guards, []]);
    });
    expect(keeps).toBeGreaterThan(enough(15));
  });

  test('with no guards, any other change of an answer draws a warning', async () => {
    let warned = 0;
    await holds(240, [programs(syntax, false), requests], async (program, targets) => {
      const findings = checked(program, 'registration');
      if (!isComplete(findings)) return;
      warnings.clear();
      const ours = build(program, adoptedKit({}));
      const changed = await differences(program, ours, targets, revivedIn(program, findings));
      const others = changed.filter(({ isRevived }) => !isRevived);
      warned += others.length;
      if (warnings().length === 0) expect(others).toEqual([]);
    });
    expect(warned).toBeGreaterThan(enough(30));
  });
});
