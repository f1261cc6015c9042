// What no shortcut through mounted routers may cut out.
import { Router } from 'polaris-router';
import { answering, deny, echoParams, pass, serve, versions } from '../support/express';

const ok = answering('ok');

describe.each(versions)('on %s', (_, express) => {
  describe.each([{}, { acrossMounts: true }])('with %j', (options) => {
    const above = (inner) => serve(express, Router(options).use(pass).use('/in', inner));

    test("a mounted router's own handle is called", async () => {
      const inner = Router().get('/a', ok);
      const client = above(inner);
      await client.get('/in/a').expect('ok');
      inner.handle = deny;
      await client.get('/in/a').expect(401);
    });

    test("so is a subclass's, and one put on the prototype", async () => {
      class Locked extends Router {
        handle(req, res) {
          res.sendStatus(401);
        }
      }
      await above(new Locked().get('/a', ok)).get('/in/a').expect(401);

      const { handle } = Router.prototype;
      const client = above(Router().get('/a', ok));
      const spy = jest.spyOn(Router.prototype, 'handle').mockImplementation(handle);
      await client.get('/in/a').expect('ok');
      expect(spy.mock.calls).toHaveLength(2);
      spy.mockRestore();
    });

    test.each(['/', '/a', '/a/b'])('middleware added at %s after a request runs', async (path) => {
      const router = Router(options).use(pass).use('/a', pass).use('/a/b', pass);
      await serve(express, router).get('/a/b/c').expect(404);
      await serve(express, router.use(path, deny)).get('/a/b/c').expect(401);
    });

    test('paths that part ways meet only their own middleware', async () => {
      const note = (name) => (req, res, next) => (res.append('x-met', name), next());
      const router = Router(options).use('/a', note('a')).use('/b', note('b'));
      const client = serve(express, router.use('/:any/c', note('c')).get('/:x/c', ok));
      for (const first of ['a', 'b', 'a'])
        await client.get(`/${first}/c`).expect('x-met', `${first}, c`);
      await client.get('/z/c').expect('x-met', 'c');
    });

    test.each(['/in/1/x/2', '/in/1/x/2/', '/in/1/x/2/?q=/'])('%s gives its params', async (url) => {
      await above(Router().get('/:a/x/:b', echoParams)).get(url).expect({ a: '1', b: '2' });
    });

    test('a long URL is not taken for the one before it', async () => {
      const client = above(Router().get('/*-*.js', ok));
      const name = 'a-'.repeat(3000);
      await client.get(`/in/${name}.js`).expect('ok');
      await client.get(`/in/${name}.ts`).expect(404);
      await client.get(`/in/${name}?js`).expect(404);
      await client.get(`/in/${name}.js`).expect('ok');
    });
  });

  test('a route two routers down, behind mounts at /, still competes', async () => {
    const deep = Router().use(Router().get('/u/me', answering('me')));
    const router = Router({ acrossMounts: true }).get('/u/:id', answering('id')).use(deep);
    await serve(express, router).get('/u/me').expect('me');
    await serve(express, router).get('/u/7').expect('id');
  });
});
