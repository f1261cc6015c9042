import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { Router, adopt, named, routeName, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, pass, serve, versions } from '../support/express';

const ok = answering('ok');
const SYNTAXES = ['polaris', 'express4', 'express5'];

/** What `link` gives or throws in a request, whose target is sent as it is. */
async function during(app, path, link) {
  app.locals.link = link;
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const sent = get({ host: '127.0.0.1', port: server.address().port, path, agent: false });
    return await text((await once(sent, 'response'))[0]);
  } finally {
    server.close();
  }
}

function linking(req, res) {
  try {
    res.send(req.app.locals.link(req));
  } catch (error) {
    res.send(`${error.name}: ${error.message}`);
  }
}

describe.each(versions)('on %s', (_, express) => {
  describe.each(SYNTAXES)('in the syntax %s', (syntax) => {
    const optional = (name) => (syntax === 'express5' ? `{/:${name}}` : `/:${name}?`);
    const router = (options?) => Router({ syntax, ...options });

    function site(mount = '/:lang/shop', sibling = '/:lang/help') {
      const shop = router().get('/items/:id', named('item'), linking);
      const help = router().get('/', named('help'), ok).get('/on/:lang', named('topic'), ok);
      const root = router().get('/en/shop/items/4', ok).use(mount, shop).use(sibling, help);
      const app = express().use(root);
      const link = (path, name, values?, from = shop) =>
        during(app, path, (req) => from.url(name, values, { req }));
      return { shop, help, root, link };
    }

    test("a value for a mount wins over the request's", async () => {
      const { link } = site();
      const from = '/de/shop/items/3';
      expect(await link(from, 'item', { id: 4, lang: 'fr' })).toBe('/fr/shop/items/4');
      expect(await link(from, 'item', { id: 4, lang: 'a/"' })).toBe('/a%2F%22/shop/items/4');
      expect(await link(from, 'item', { id: 4, lang: undefined })).toBe('/de/shop/items/4');
      expect(await link('/d%65/SHOP/items/3', 'item', { id: 4, lang: 'de' })).toBe(
        '/d%65/SHOP/items/4',
      );
      expect(await link(from, 'item', { id: 4, lang: '..' })).toMatch('".." segment');
      expect(await link(from, 'item', { id: 4, lang: 'en' })).toMatch('leads to GET /en/shop');
    });

    test("a mount's missing value is the request's, and a route's is not", async () => {
      const { link, root, help } = site();
      const from = '/de/shop/items/3';
      expect(await link(from, 'help')).toBe('/de/help');
      expect(await link(from, 'help', {}, root)).toBe('/de/help');
      expect(await link(from, 'help', {}, help)).toBe('/de/help');
      expect(await link(from, 'help', { lang: 'fr' })).toBe('/fr/help');
      expect(await link(from, 'item', { id: 4 }, root)).toBe('/de/shop/items/4');
      expect(await link(from, 'item')).toMatch('"id" is missing');
      expect(await link(from, 'topic')).toMatch('"lang" is missing');
      expect(await link(from, 'topic', { lang: 'fr' })).toBe('/de/help/on/fr');
      expect(await link(from, 'item', { id: 4 }, help)).toMatch('not in this router');
    });

    test('a name of the route goes to the route alone', async () => {
      const { link, root } = site('/users/:id');
      expect(await link('/users/1/items/2', 'item', { id: 3 })).toBe('/users/1/items/3');
      expect(await link('/users/1/items/2', 'item', { id: 3 }, root)).toBe('/users/1/items/3');
    });

    test('a mount keeps its other values, and its member of an array', async () => {
      const { link } = site(['/:lang/:zone/shop', '/:lang/:zone/laden', '/s']);
      const values = { id: 4, lang: 'fr' };
      expect(await link('/de/eu/laden/items/3', 'item', values)).toBe('/fr/eu/laden/items/4');
      expect(await link('/s/items/3', 'item', { ...values, zone: 'eu' })).toBe(
        '/fr/eu/shop/items/4',
      );
    });

    test('an optional value of a mount can be added, and is recalled', async () => {
      const { link } = site(`/shop${optional('lang')}/x`, `/help${optional('lang')}`);
      expect(await link('/shop/x/items/3', 'item', { id: 4, lang: 'fr' })).toBe(
        '/shop/fr/x/items/4',
      );
      expect(await link('/shop/de/x/items/3', 'help')).toBe('/help/de');
      expect(await link('/shop/x/items/3', 'help')).toBe('/help');
    });

    test.each([
      ['/"><b>', '/%22%3E%3Cb%3E'],
      ['/\\example.test', '/%5Cexample.test'],
      ['/a`{|}', '/a%60%7B%7C%7D'],
      ['/%2522%2F', '/%2522%2F'],
      ['/a@b:c', '/a@b:c'],
    ])('the prefix %s is written %s', async (sent, written) => {
      const { link } = site();
      const from = `${sent}/shop/items/3`;
      expect(await link(from, 'item', { id: 4 })).toBe(`${written}/shop/items/4`);
      const sibling = await link(from, 'help');
      expect(sibling).toBe(`/${encodeURIComponent(decodeURIComponent(sent.slice(1)))}/help`);
    });

    test.each(['/..', '/%2e', '/.%2E'])('the prefix %s is refused', async (sent) => {
      const { link } = site();
      expect(await link(`${sent}/shop/items/3`, 'item', { id: 4 })).toMatch('a browser would not');
      expect(await link(`${sent}/shop/items/3`, 'help')).toMatch(/^TypeError.* segment/);
    });

    test.each([false, true])('gates are no rivals, with acrossMounts %s', async (acrossMounts) => {
      const gate = (version) => (req, res, next) =>
        req.get('version') === version ? next() : next('router');
      const firsts = [
        router().use(gate('1')).get('/u/:id', ok),
        router().use(gate('1')).use(router().get('/u/7', ok)),
        router().use(gate('1')).use(ok),
        router().get('/u/:id', gate('1'), ok),
        express.Router().use(gate('1')).get('/u/:id', ok),
      ];
      for (const first of firsts) {
        const second = router().use(gate('2')).get('/u/:id', named('it'), answering('second'));
        const root = router({ acrossMounts }).use('/api', first).use('/api', second);
        const link = root.url('it', { id: 7 });
        await serve(express, root).get(link).set('version', '2').expect('second');
      }
      const shared = router().use(gate('2')).get('/u/:id', named('it'), ok).get('/u/me', ok);
      const late = router().get('/u/me', ok).use(gate('1'));
      for (const root of [router().use(shared), router().use(late).use(shared)])
        expect(() => root.url('it', { id: 'me' })).toThrow('leads to GET /u/me');
    });
  });

  test("a route behind a twin that calls next('route') has a link", async () => {
    const beta = (req, res, next) => (req.get('beta') ? next() : next('route'));
    const root = Router().get('/a', beta, ok).get('/a', named('it'), answering('second'));
    await serve(express, root).get(root.url('it')).expect('second');
  });

  test('a param callback that hands on next hides no rival', () => {
    const root = Router().get('/:id/:tab', named('it'), ok).get('/:id/edit', ok);
    root.param('id', (req, res, next) => Promise.resolve().then(next, next));
    expect(() => root.url('it', { id: 1, tab: 'edit' })).toThrow('leads to GET /:id/edit');
  });

  test('a value is changed in the mount of a stock app or router', async () => {
    const shop = Router().get('/items/:id', named('item'), linking);
    const outer = Router()
      .get('/o/taken/fr/items/4', ok)
      .use('/o/:org', express.Router().use('/:lang', shop));
    const app = express()
      .use('/:lang/shop', shop)
      .use('/n/:org', express.Router().use('/in-:lang', shop))
      .use('/w/:lang', (req, res, next) => shop(req, res, next))
      .use(outer);
    const link = (path, values) =>
      during(app, `${path}/items/3`, (req) => shop.url('item', { id: 4, ...values }, { req }));
    expect(await link('/de/shop', { lang: 'fr' })).toBe('/fr/shop/items/4');
    expect(await link('/d%65/shop', { lang: '<' })).toBe('/%3C/shop/items/4');
    expect(await link('/"/shop', {})).toBe('/%22/shop/items/4');
    expect(await link('/n/n/in-n', { lang: 'fr', org: 'b' })).toBe('/n/b/in-fr/items/4');
    expect(await link('/o/a/de', { lang: 'fr', org: 'b' })).toBe('/o/b/fr/items/4');
    expect(await link('/o/a/de', { lang: 'fr', org: 'taken' })).toMatch('leads to GET /o/taken');
    expect(await link('/de/shop', { lang: '' })).toMatch('"lang" belongs to a mount of a stock');
    expect(await link('/de/shop', { lang: {} })).toMatch('"lang" must be a string');
    expect(await link('/w/de', { lang: 'de' })).toBe('/w/de/items/4');
    expect(await link('/w/de', { lang: 'fr' })).toMatch('"lang" belongs to a mount of a stock');
  });

  test('a value is changed above an adopted sub-app, and recalled in middleware', async () => {
    const sub = adopt(express()).get('/items/:id', named('item'), linking);
    const app = adopt(express()).use('/:lang/shop', sub).use('/:lang', linking);
    sub.locals.link = (req) => routerOf(sub).url('item', { id: 4, lang: 'fr' }, { req });
    await request(app).get('/de/shop/items/3').expect('/fr/shop/items/4');
    const link = (req) => routerOf(app).url('item', { id: 4 }, { req });
    expect(await during(app, '/de/nothing', link)).toBe('/de/shop/items/4');
  });

  test.each([
    ['/x(/:lang)?/y', '/x/de/y', { lang: 'fr' }, '/x/fr/y/to'],
    ['/:lang(de|fr)', '/de', { lang: 'en' }, /"lang" must match/],
    [/^\/(?<lang>\w\w)/, '/de', { lang: 'de' }, '/de/to'],
    [/^\/(?<lang>\w\w)/, '/de', { lang: 'fr' }, /a RegExp cannot be written/],
    [/^\/[^/]+/, '/%zz%', {}, '/%25zz%25/to'],
  ])('under the mount %s, from %s with %j', async (mount, from, values, expected) => {
    const inner = Router().get('/to', named('it'), linking);
    const app = express().use(Router().use(mount, inner));
    const link = await during(app, `${from}/to`, (req) => inner.url('it', values, { req }));
    expect(link).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
  });

  test("req.params gives the request's own link back, where mounts share names", async () => {
    const merging = () => Router({ mergeParams: true });
    const inner = merging().get('/c/*', named('it'), linking);
    const app = express().use(Router().use('/a/:id/(\\d)', merging().use('/b/:id', inner)));
    const link = (values) =>
      during(app, '/a/1/2/b/3/c/4', (req) =>
        inner.url('it', { ...req.params, ...values }, { req }),
      );
    expect(await link({})).toBe('/a/1/2/b/3/c/4');
    expect(await link({ 0: 7, 1: 8, id: 9 })).toBe('/a/1/7/b/9/c/8');
  });

  test('routeName tells of the route that is running or has answered', async () => {
    const seen = [];
    const naming = (req, res) => res.send(routeName(req) ?? 'none');
    const inner = Router().all('/*', named('guard'), pass).get('/plain', naming);
    inner.route('/a').get(named('read'), naming).post(named('write'), naming);
    const root = Router().use((req, res, next) => {
      res.on('finish', () => seen.push(routeName(req)));
      next();
    });
    const client = serve(express, root.use('/in', inner).use(naming));
    await client.get('/in/a').expect('read');
    await client.post('/in/a').expect('write');
    await client.head('/in/a');
    await client.get('/in/plain').expect('none');
    await client.get('/in/other').expect('none');
    expect(seen).toEqual(['read', 'write', 'read', undefined, undefined]);
  });
});
