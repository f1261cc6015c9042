import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { Router, adopt, serverOptions } from 'polaris-router';
import request from 'supertest';
import { versions } from '../support/express';
import { scratchProject } from '../support/package';

describe.each(versions)('serverOptions on %s', (_, express) => {
  describe.each([
    ['a stock', express],
    ['an adopted', () => adopt(express())],
  ])('for %s app', (_, makeApp) => {
    test('leaves Express no prototype to change, with additions made before or after', async () => {
      const app = makeApp();
      app.request.early = () => 'early';
      const server = http.createServer(serverOptions(app), (req, res) => {
        req.isBornRight =
          Object.getPrototypeOf(req) === app.request && Object.getPrototypeOf(res) === app.response;
        app(req, res);
      });
      app.response.late = function (...body) {
        this.json(body);
      };
      app.post('/:id', express.json(), (req, res) =>
        res.late(
          req.isBornRight,
          req.early(),
          req.params.id,
          req.query.q,
          req.body,
          req instanceof http.IncomingMessage,
        ),
      );
      await request(server)
        .post('/7?q=1')
        .send({ a: 1 })
        .expect([true, 'early', '7', '1', { a: 1 }, true]);
      await request(server).get('/7').expect(404);
    });

    test('gives a sub-app its own prototypes, and the app its own again', async () => {
      const [app, sub] = [makeApp(), makeApp()];
      Object.assign(app.request, { outer: 1, name: 'app' });
      sub.request.name = 'sub';
      const note = (req, res, next) => (
        (req.seen ??= []).push([req.name, req.outer, res.app === req.app]),
        next()
      );
      app
        .use(note)
        .use('/sub', sub.use(note))
        .use(note, (req, res) => res.json(req.seen));
      await request(http.createServer(serverOptions(app), app))
        .get('/sub')
        .expect([
          ['app', 1, true],
          ['sub', 1, true],
          ['app', 1, true],
        ]);
    });

    test('follows a prototype that is replaced afterwards', async () => {
      const app = makeApp();
      const server = http.createServer(serverOptions(app), app);
      app.request = Object.assign(Object.create(app.request), { added: 'yes' });
      app.get('/', (req, res) => res.send(req.added));
      await request(server).get('/').expect('yes');
    });
  });

  test('serves https', async () => {
    const args =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout - -out -';
    const pem = execFileSync('openssl', args.split(' '), { stdio: 'pipe' });
    const app = adopt(express()).get('/', (req, res) => res.send(req.protocol));
    const server = https.createServer({ ...serverOptions(app), key: pem, cert: pem }, app);
    await request(server).get('/').disableTLSCerts().expect('https');
  });

  test('lets a connection be upgraded', async () => {
    const app = adopt(express());
    const server = http.createServer(serverOptions(app), app).on('upgrade', (req, socket) => {
      socket.end(
        `HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: ${req.headers.upgrade}\r\nX-Url: ${req.url}\r\n\r\n`,
      );
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const headers = { connection: 'upgrade', upgrade: 'echo' };
    const [response, socket] = await once(
      http.get({ host: '127.0.0.1', port: server.address().port, path: '/ws', headers }),
      'upgrade',
    );
    socket.destroy();
    server.close();
    expect(response.headers).toMatchObject({ upgrade: 'echo', 'x-url': '/ws' });
  });

  test('says what it takes', () => {
    for (const other of [undefined, Router(), express.Router(), {}])
      expect(() => serverOptions(other)).toThrow('serverOptions takes an app');
  });
});

test.each(['express4', 'express'])('req and res are no dictionaries to V8, on %s', async (name) => {
  const project = scratchProject(name);
  project.write({
    'server.js': `
      const http = require('node:http');
      const { adopt, serverOptions } = require('polaris-router');
      const app = adopt(require('express')());
      app.get('/', (req, res) => res.json([%HasFastProperties(req), %HasFastProperties(res)]));
      const server = http.createServer(serverOptions(app), app).listen(0, '127.0.0.1', async () => {
        const url = 'http://127.0.0.1:' + server.address().port;
        let answer;
        for (let i = 0; i < 20; i++) answer = await (await fetch(url)).text();
        console.log(answer);
        process.exit();
      });`,
  });
  const { stdout } = await project.node(['--allow-natives-syntax', 'server.js']);
  expect(stdout).toBe('[true,true]\n');
});
