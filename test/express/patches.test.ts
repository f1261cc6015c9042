// Code that reads or patches Express's routing objects. Each case runs on stock Express first.
import listEndpoints from 'express-list-endpoints';
import { Router, adopt, adoptAll, named, routePattern, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, deny, pass } from '../support/express';
import { freshCopy, registered } from '../support/registered';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const ok = answering('ok');
const routerIn = (app) => (app.lazyrouter ? app._router : app.router);
const methodsOf = (express) =>
  express.application.lazyrouter ? express.Router : express.Router.prototype;
const layerPrototypeOf = (express) => express.Router().use(pass).stack[0].constructor.prototype;
const last = (app) => routerIn(app).stack.at(-1);

function wrap(owner, name, around) {
  const original = owner[name];
  owner[name] = function (...args) {
    return around.call(this, (...given) => original.apply(this, given), ...args);
  };
}

const WAYS = {
  'the flag': (name) => registered(name),
  adoptAll(name) {
    const express = freshCopy(name);
    adoptAll(express, { guards: [] });
    return express;
  },
  adopt(name) {
    const express = freshCopy(name);
    return Object.assign(() => adopt(express(), { guards: [] }), express);
  },
};

async function answers(app, lines) {
  const seen = [];
  for (const line of lines) {
    const [method, url] = line.split(' ');
    const { status, text } = await request(app.set('env', 'test'))[method](url);
    seen.push(status === 200 ? text : status);
  }
  return seen;
}

/** Each row: what is done, the app, the requests, and stock Express's answers. */
const FOLLOWED = [
  [
    'a patch of Route.prototype.get that puts a check first',
    (express) => {
      wrap(express.Route.prototype, 'get', (get, ...handlers) => get(deny, ...handlers));
      return express()
        .get('/a', ok)
        .post('/a', ok)
        .all('/all', ok)
        .use(express.Router().get('/b', ok));
    },
    ['get /a', 'post /a', 'get /all', 'post /all', 'get /b'],
    [401, 'ok', 401, 'ok', 401],
  ],
  [
    'a patch of Route.prototype.get that wraps the handlers',
    (express) => {
      wrap(express.Route.prototype, 'get', (get) => get(answering('wrapped')));
      return express().get('/a', ok).post('/a', ok).use(Router().post('/ours', ok));
    },
    ['get /a', 'post /a', 'post /ours'],
    ['wrapped', 'ok', 'ok'],
  ],
  [
    'a patch of Route.prototype.dispatch',
    (express) => {
      wrap(express.Route.prototype, 'dispatch', (_, req, res) => res.sendStatus(403));
      return express().get('/a', ok);
    },
    ['get /a'],
    [403],
  ],
  [
    "a patch of the router's verbs that takes other arguments",
    (express) => {
      wrap(methodsOf(express), 'get', (get, path, { role }, handler) =>
        get(path, role ? deny : pass, handler),
      );
      return express().use(express.Router().get('/a', { role: 1 }, ok).get('/b', {}, ok));
    },
    ['get /a', 'get /b'],
    [401, 'ok'],
  ],
  [
    "a patch of the router's route that changes the path, and declares middleware",
    (express) => {
      wrap(methodsOf(express), 'route', function (route, path) {
        this.use('/v1/secret', deny);
        return route(`/v1${path}`);
      });
      return express().get('/a', ok).get('/secret', ok);
    },
    ['get /a', 'get /v1/a', 'get /v1/secret'],
    [404, 'ok', 401],
  ],
  [
    "a patch of the router's use that adds a check",
    (express) => {
      wrap(methodsOf(express), 'use', (use, ...args) =>
        args[0] === '/admin' ? use('/admin', deny, ...args.slice(1)) : use(...args),
      );
      return express().use('/admin', ok).use('/open', ok);
    },
    ['get /admin', 'get /open'],
    [401, 'ok'],
  ],
  [
    "a patch of the router's param",
    (express) => {
      wrap(methodsOf(express), 'param', (param, name) => param(name, deny));
      return express().param('id', pass).get('/:id', ok);
    },
    ['get /7'],
    [401],
  ],
  [
    'a patch of the method that runs a layer',
    (express) => {
      const layers = layerPrototypeOf(express);
      const name = layers.handle_request ? 'handle_request' : 'handleRequest';
      wrap(layers, name, function (run, req, res, next) {
        return this.name === 'deny' ? next() : run(req, res, next);
      });
      return express().use(deny).get('/a', deny, ok);
    },
    ['get /a'],
    ['ok'],
  ],
  [
    'a handle that is replaced by an error handler',
    (express) => {
      const app = express()
        .use('/fail', (req, res, next) => next(new Error('no')))
        .use(deny);
      last(app).handle = (error, req, res, _next) => res.send(`caught ${error.message}`);
      app.get('/a', deny, ok);
      last(app).route.stack[0].handle = (error, req, res, next) => next(error);
      return app;
    },
    ['get /a', 'get /fail'],
    ['ok', 'caught no'],
  ],
  [
    "a layer that is put into a route's stack",
    (express) => {
      const app = express().get('/a', ok);
      const { stack } = last(app).route;
      stack.unshift(new stack[0].constructor('/', {}, deny));
      return app;
    },
    ['get /a'],
    [401],
  ],
  [
    'a callback that is put into router.params',
    (express) => {
      const app = express().get('/:id', ok);
      routerIn(app).params.id = [deny];
      return app;
    },
    ['get /7'],
    [401],
  ],
  [
    'code that reads layers and routes',
    (express) => {
      const app = express().use('/m', pass);
      return app
        .param('id', (req, res, next) => ((req.early = req.route), next()))
        .get('/u/:id', pass, (req, res) => {
          const { route } = req;
          const { stack } = routerIn(app);
          res.json([
            Object.hasOwn(route.methods, 'get') &&
              (route.methods.hasOwnProperty?.call(route.methods, 'get') ?? true),
            (route._handles_method ?? route._handlesMethod).call(route, 'HEAD'),
            route instanceof express.Route && req.early === route,
            stack.filter((layer) => layer.match('/m/x')).at(-1).handle === pass,
            route.stack.map(({ handle, regexp, matchers }) => [
              handle === pass,
              Boolean(regexp ?? matchers),
            ]),
            JSON.parse(JSON.stringify(stack)).at(-1).route.methods,
          ]);
        });
    },
    ['get /u/7'],
    ['[true,true,true,true,[[true,true],[false,true]],{"get":true}]'],
  ],
  [
    'code that reads req._parsedUrl below a mount',
    (express) =>
      express().use(
        '/m',
        express.Router().get('/a', (req, res) => res.send(req._parsedUrl.pathname)),
      ),
    ['get /m/a?q'],
    ['/a'],
  ],
];

/** What our dispatcher cannot follow. The last column is what the warning must name. */
const NOT_FOLLOWED = [
  [
    (express) => {
      wrap(methodsOf(express), 'handle', (_, req, res) => res.writeHead(401).end());
      return express().get('/a', ok);
    },
    /Router(\.prototype)?\.handle/,
  ],
  [
    (express) => {
      wrap(layerPrototypeOf(express), 'match', (match, path) => match(path.replace('/a', '/b')));
      return express().get('/b', deny).get('/a', ok);
    },
    /Layer\.prototype\.match/,
  ],
  [
    (express) => {
      const routes = express.Route.prototype;
      routes[routes._handles_method ? '_handles_method' : '_handlesMethod'] = () => false;
      return express().get('/a', ok).use(deny);
    },
    /Route\.prototype\._handles/,
  ],
  [
    (express) => {
      const app = express().get('/b', deny);
      wrap(last(app), 'match', (match) => match('/b'));
      return app.get('/a', ok);
    },
    /layer\.match/,
  ],
  [
    (express) => {
      const app = express().use('/b', deny);
      const { regexp, matchers } = express.Router().use('/a', pass).stack[0];
      Object.assign(last(app), matchers ? { matchers } : { regexp });
      return app.get('/a', ok);
    },
    /layer\.(regexp|matchers)/,
  ],
];

describe.each(['express4', 'express'])('with the package %s', (name) => {
  describe.each(FOLLOWED)('%s', (_, build, lines, expected) => {
    test.each(['stock Express', ...Object.keys(WAYS)])('works under %s', async (way) => {
      const express = (WAYS[way] ?? freshCopy)(name);
      expect(await answers(build(express), lines)).toEqual(expected);
      expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([]);
    });
  });

  describe.each(NOT_FOLLOWED.map(([build, named]) => [named, build]))(
    'a change of %s',
    (named, build) => {
      test('gives the same answer under the flag, with a warning', async () => {
        expect(await answers(build(freshCopy(name)), ['get /a'])).toEqual([401]);
        expect(await answers(build(registered(name)), ['get /a', 'get /a'])).toEqual([401, 401]);
        expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([expect.stringMatching(named)]);
      });

      test('draws one warning under adoptAll', async () => {
        await answers(build(WAYS.adoptAll(name)), ['get /a', 'get /a']);
        expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([expect.stringMatching(named)]);
      });
    },
  );

  describe.each([
    [
      'a layer that is made by hand',
      (express) => {
        const app = express().get('/a', ok);
        const { stack } = routerIn(app);
        stack.splice(-1, 0, new stack[0].constructor('/A', { end: false, sensitive: true }, deny));
        return app;
      },
      ['get /a', 'get /A'],
    ],
    [
      "a patch of use that changes the mount's path",
      (express) => {
        wrap(methodsOf(express), 'use', (use, ...args) =>
          args[0] === '/a' ? use('/v1/a', args[1]) : use(...args),
        );
        return express().use('/a', ok);
      },
      ['get /a', 'get /v1/a'],
    ],
    [
      'patches of route and use that read an old pattern',
      (express) => {
        wrap(methodsOf(express), 'route', (route, path) =>
          path.startsWith('/admin') ? route(`/v1${path}`).all(deny) : route(path),
        );
        wrap(methodsOf(express), 'use', (use, path, ...rest) =>
          path === '/old/*' ? use([path, '/alias'], ...rest) : use(path, ...rest),
        );
        // Stock Express 5 refuses these patterns, so it gets their equivalents.
        const old = express.application.lazyrouter || express.Router().explain;
        return old
          ? express().get('/admin/*', ok).use('/old/*', ok)
          : express().get('/admin/*all', ok).use(['/old/*all', '/alias'], ok);
      },
      ['get /admin/a', 'get /v1/admin/a', 'get /old/a', 'get /alias', 'get /other'],
    ],
    ...['dispatch', '_handles_method', '_handlesMethod'].flatMap((method) =>
      [true, false].map((isShared) => [
        `a patch of ${method} through ${isShared ? "a route's prototype" : 'one route'}`,
        (express) => {
          const app = express();
          const route = app.route('/a').get(ok);
          (isShared ? Object.getPrototypeOf(route) : route)[method] =
            method === 'dispatch' ? deny : () => false;
          return app.get('/b', ok);
        },
        ['get /a', 'get /b'],
      ]),
    ),
    ...[
      (layer) => Object.assign(layer.regexp ?? layer, { fast_slash: true, slash: true }),
      (layer) => layer.matchers?.push(() => ({ path: '', params: {} })),
      (layer) =>
        Object.setPrototypeOf(
          layer,
          Object.create(Object.getPrototypeOf(layer), { match: { value: () => false } }),
        ),
      (layer, router) => (router.process_params = (_, __, req, res) => res.writeHead(403).end()),
      (layer, router) => Object.defineProperty(router, 'stack', { value: [] }),
      (layer, router) => Object.assign(Object.create(router), { stack: [] }).use(deny),
    ].map((change) => [
      String(change),
      (express) => {
        const router = express.Router().use('/b', deny).get('/:x', ok);
        change(router.stack[0], router);
        return express().use(router);
      },
      ['get /a', 'get /b'],
    ]),
    [
      'options that are set on a router afterwards',
      (express) => {
        const inner = Object.assign(express.Router(), { mergeParams: true, strict: true });
        return express().use(
          '/:org',
          inner.get('/a', (req, res) => res.json(req.params)),
        );
      },
      ['get /o/a', 'get /o/a/'],
    ],
    [
      "an edit of a route's methods",
      (express) => {
        const app = express().get('/a', ok);
        const { route } = last(app);
        route.methods = { post: true };
        route.stack[0].method = 'post';
        return app;
      },
      ['get /a', 'post /a', 'options /a'],
    ],
    [
      'middleware that edits the stack while a request is in it',
      (express) => {
        const app = express();
        const once = (req, res, next) => {
          const { stack } = routerIn(app);
          stack.splice(
            stack.findIndex(({ handle }) => handle === once),
            1,
          );
          next();
        };
        const lazy = (req, res, next) => {
          const { stack } = routerIn(app.get('/lazy', answering('lazy')));
          stack.splice(-1, 0, stack.pop());
          next();
        };
        return app.use('/once', once).get('/once', deny).use('/lazy', lazy).use(ok);
      },
      ['get /once', 'get /once', 'get /lazy'],
    ],
    [
      'a method that a tool adds under one of our names',
      (express) => {
        methodsOf(express).url = function (path) {
          return this.get(path, ok);
        };
        return express().use(express.Router().url('/a'));
      },
      ['get /a'],
    ],
    [
      'app.all',
      (express) =>
        express().all('/a', (req, res) => res.json([req.route.methods, req.route.stack.length])),
      ['get /a'],
    ],
    [
      'literal text that a client escapes',
      (express) => express().get('/café', ok).get('/:page', deny),
      ['get /caf%C3%A9'],
    ],
    [
      'a pattern beyond our limits',
      (express) => express().get(`/${'a'.repeat(9000)}/:id`, ok),
      [`get /${'a'.repeat(9000)}/7`],
    ],
  ])('%s', (_, build, lines) => {
    test('gives the answers of stock Express under the flag', async () => {
      const expected = await answers(build(freshCopy(name)), lines);
      expect(await answers(build(registered(name)), lines)).toEqual(expected);
    });
  });

  describe.each(['adoptAll', 'the flag'])('under %s', (way) => {
    test("an agent's wrappers change neither the ranking nor the table", async () => {
      const express = WAYS[way](name);
      const wrapped =
        (handle) =>
        (...args) =>
          handle(...args);
      wrap(express.Route.prototype, 'get', (get, ...handlers) => get(handlers.map(wrapped)));
      const show = (req, res) => res.send('show');
      const app = express()
        .get('/f/:name', named('file'), show)
        .get('/f/:name', show)
        .all('/x', pass);
      expect(
        routerOf(app)
          .routes()
          .map(({ method, handlers }) => [method, handlers]),
      ).toEqual(
        expect.arrayContaining([
          ['GET', ['show']],
          ['ALL', ['pass']],
        ]),
      );
      expect(routerOf(app).routes()).toHaveLength(3);
      expect(routerOf(app).check()).toContainEqual(
        expect.objectContaining({ kind: way === 'the flag' ? 'unreachable' : 'tie' }),
      );
      expect(routerOf(app).url('file', { name: 'a' })).toBe('/f/a');
    });

    test('remove takes a route out, and its Route can be used again', async () => {
      const app = WAYS[way](name)().all('/all', ok);
      const route = app.route('/a').get(ok).post(ok);
      const lines = ['get /a', 'post /a', 'put /a', 'get /all'];
      routerOf(app).remove('GET', '/a');
      routerOf(app).remove('all', '/all');
      expect(await answers(app, lines)).toEqual([404, 'ok', 404, 404]);
      routerOf(app).remove('POST', '/a');
      route.put(ok);
      expect(await answers(app, lines)).toEqual([404, 404, 'ok', 404]);
      expect([route instanceof Router.Route, routerOf(app) instanceof Router]).toEqual([
        true,
        true,
      ]);
    });
  });

  test('adoptAll tells of a patch that would get a RegExp in place of a pattern', () => {
    const express = freshCopy(name);
    adoptAll(express, { syntax: 'polaris' });
    wrap(methodsOf(express), 'route', (route, path) => route(path));
    express().get('/plain/:id', ok);
    expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([]);
    express().get('/admin/*', ok);
    expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([expect.stringContaining('router.route')]);
  });

  test('an edit of req._parsedUrl is told of under the flag, and Express takes over', async () => {
    const edit = (req, res, next) => ((req._parsedUrl.pathname = '/b'), next());
    const app = registered(name)().use(edit).get('/b', ok);
    expect((await answers(app, ['get /a', 'get /a']))[1]).toBe('ok');
    expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([expect.stringContaining('_parsedUrl')]);
  });

  test('the flag changes nothing that a Router() reports', async () => {
    for (const express of [freshCopy(name), registered(name)]) {
      wrap(express.Route.prototype, 'get', (get) => get(deny));
      const users = Router().get('/:id', (req, res) => res.send(routePattern(req)));
      expect(await answers(express().use('/u', users), ['get /u/7'])).toEqual(['/:id']);
    }
  });

  test('a failed call leaves no layer in an adopted app', () => {
    const router = routerOf(WAYS.adopt(name)());
    expect(() => router.get('/a', 7)).toThrow();
    expect(() => router.use(deny, 7)).toThrow();
    expect(router.stack.filter(({ route, handle }) => route || handle === deny)).toEqual([]);
  });

  test("an adopted app runs whatever a tool puts into a route's stack, and catches its rejection", async () => {
    const express = WAYS.adopt(name);
    const app = express();
    const [copied, moved] = ['/copied', '/moved'].map((path) => app.route(path).get(ok));
    copied.stack[0] = { ...copied.stack[0], handle: deny };
    const fail = () => Promise.reject(Object.assign(new Error('no'), { status: 418 }));
    moved.stack.unshift(express.Router().route('/').get(fail).stack[0]);
    expect(await answers(app, ['get /copied', 'get /moved'])).toEqual([401, 418]);
  });

  test('express-list-endpoints reads a mount with a parameter under adoptAll', () => {
    const express = WAYS.adoptAll(name);
    const app = express().use('/users/:id/posts', express.Router().get('/new', ok));
    expect(listEndpoints(routerIn(app)).map(({ path }) => path)).toEqual(['/users/:id/posts/new']);
  });

  test('a mounted polaris router ranks its own routes under the flag, and warns as in a stock app', async () => {
    const app = registered(name)()
      .get('/:id', answering('id'))
      .get('/me', ok)
      .use('/u', Router().get('/:id', pass, answering('id')).get('/me', answering('me')));
    expect(await answers(app, ['get /me', 'get /u/me'])).toEqual(['id', 'me']);
    expect(warnings()).toEqual([]);
  });

  test('a later adopt or adoptAll has its own options under the flag', async () => {
    const express = registered(name);
    const declare = (app) => app.get('/:id', answering('id')).get('/me', answering('me'));
    const [early, touched] = [express.Router(), express()];
    routerOf(touched);
    expect(await answers(declare(adopt(touched)), ['get /me'])).toEqual(['me']);
    expect(() => adopt(declare(express()))).toThrow('Call adopt before the first');
    adoptAll(express, { guards: [] });
    const app = express().use('/new', declare(express.Router())).use('/early', declare(early));
    expect(await answers(app, ['get /new/me', 'get /early/me'])).toEqual(['me', 'id']);
    expect(warnings('POLARIS_STOCK_ROUTER')).toEqual([
      expect.stringContaining('made before adoptAll'),
    ]);
  });

  test('adoptAll tells of a router from another copy of Express', () => {
    WAYS.adoptAll(name)().use(freshCopy(name).Router());
    expect(warnings('POLARIS_STOCK_ROUTER')).toEqual([
      expect.stringContaining('another copy of Express'),
    ]);
  });
});

test('a patch of process_params gives the same answer under the flag, and runs under adoptAll', async () => {
  for (const express of [registered('express4'), WAYS.adoptAll('express4')]) {
    wrap(express.Router, 'process_params', (run, layer, called, req, res, done) =>
      layer.params?.id === 'bad' ? res.sendStatus(403) : run(layer, called, req, res, done),
    );
    expect(await answers(express().get('/:id', ok), ['get /bad', 'get /7'])).toEqual([403, 'ok']);
  }
});

test('a rejection after next() changes no answer under the flag on Express 4', async () => {
  const late = (req, res, next) => {
    setTimeout(next, 5);
    // Express 4 never looks at the result, so this stands for a rejection that the app logs and survives.
    return { then: (_, reject) => reject(new Error('late')) };
  };
  expect(await answers(registered('express4')().use(late).get('/a', late, ok), ['get /a'])).toEqual(
    ['ok'],
  );
});

describe.each(['express', 'express5-oldest'])(
  "Express 4's patterns under the flag, with %s",
  (name) => {
    test("stand beside Express 5's, in routes, mounts and arrays", async () => {
      const express = registered(name);
      const echo = (req, res) => res.json([req.route?.path, req.baseUrl, req.params]);
      const app = express()
        .get('/files/*path', echo)
        .get(['/n/:id(\\d+)', '/o{/:tab}'], echo)
        .use('/:lang(en|fr)?/shop', express.Router({ mergeParams: true }).get('/:id?', echo))
        .all('*', echo);
      const seen = await answers(app, [
        'get /files/a/b',
        'get /n/7',
        'get /o',
        'get /fr/shop',
        'post /n/x',
      ]);
      expect(seen.map((text) => JSON.parse(text))).toEqual([
        ['/files/*path', '', { path: ['a', 'b'] }],
        [['/n/:id(\\d+)', '/o{/:tab}'], '', { id: '7' }],
        [['/n/:id(\\d+)', '/o{/:tab}'], '', {}],
        ['/:id?', '/fr/shop', { lang: 'fr' }],
        ['*', '', { 0: '/n/x' }],
      ]);
      expect(app.router.stack.map((layer) => Boolean(layer.match('/n/7')))).toEqual([
        false,
        true,
        false,
        true,
      ]);
      expect(warnings()).toEqual([]);
      expect(() => app.get('/(', ok)).toThrow(TypeError);
    });

    test('go on working once Express routes the app itself', async () => {
      const express = registered(name);
      wrap(methodsOf(express), 'handle', (handle, ...args) => handle(...args));
      const app = express().use(
        '/:lang?',
        express.Router().get('/*', (req, res) => res.json(req.params)),
      );
      expect(await answers(app, ['get /en/a/b'])).toEqual(['{"0":"a/b"}']);
    });
  },
);
