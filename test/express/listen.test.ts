// `app.listen` under the flag. Each program runs without it and with it, and must print the same.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const START = `'use strict';
  const http = require('node:http'), { once } = require('node:events'), WebSocket = require('ws');
  const express = require('express'), app = express().get('/', (req, res) => res.send('hi ' + req.path));
  const isPlain = (req) => ((req.ip = req.path = 'mine'), Object.getPrototypeOf(req) === http.IncomingMessage.prototype);
  let server;
  const at = (path, scheme = 'http') => scheme + '://127.0.0.1:' + server.address().port + path;
  const listen = () => once((server = app.listen(0, '127.0.0.1')), 'listening');
  const get = async (path) => (await fetch(at(path))).text();
  const hear = async (path) => String((await once(new WebSocket(at(path, 'ws')), 'message'))[0]);
  const run = (main) => main().then((seen) => (console.log(JSON.stringify(seen)), process.exit()));`;

const PROGRAMS = {
  'ws, and an upgrade listener that assigns req.ip': [
    `await listen();
    new WebSocket.Server({ server }).on('connection', (socket, req) => socket.send(String(isPlain(req))));
    return [await get('/'), await hear('/'), await get('/')];`,
    ['hi /', 'true', 'hi /'],
  ],
  'listeners of connect and checkContinue': [
    `await listen();
    server.on('connect', (req, socket) => socket.end('HTTP/1.1 200 ' + isPlain(req) + '\\r\\n\\r\\n'));
    server.on('checkContinue', (req, res) => res.writeHead(200, String(isPlain(req) && !res.json)).end());
    const send = async (options, event) => (await once(http.request(at('/'), options).end(), event))[0].statusMessage;
    return [await send({ method: 'CONNECT' }, 'connect'), await send({ headers: { expect: '100-continue' } }, 'response')];`,
    ['true', 'true'],
  ],
  'socket.io, polling and then upgrading': [
    `await listen();
    const seen = [];
    require('socket.io')(server, { allowRequest: (req, done) => done(null, seen.push(isPlain(req))) })
      .on('connection', (socket) => socket.emit('hello', 'there'));
    for (const transport of ['polling', 'websocket'])
      seen.push(...(await once(require('socket.io-client')(at('/'), { transports: [transport], forceNew: true }), 'hello')));
    return [...seen, await get('/')];`,
    [true, 'there', true, 'there', 'hi /'],
  ],
  'express-ws, which replaces app.listen': [
    `require('ews')(app);
    app.ws('/room/:id', (socket, req) => socket.send(req.params.id));
    await listen();
    return [await hear('/room/7'), await get('/')];`,
    ['7', 'hi /'],
  ],
  'a sub-app with prototypes of its own': [
    `const sub = express().get('/', (req, res) => res.send(req.name));
    [app.request.name, sub.request.name] = ['app', 'sub'];
    app.use('/sub', sub).use((req, res) => res.send(req.name));
    await listen();
    return [await get('/sub'), await get('/sub/none')];`,
    ['sub', 'app'],
  ],
  'a replaced http.createServer, which takes the listener alone': [
    `const { createServer } = http;
    http.createServer = (listener, ...rest) => createServer((req, res) => (isPlain(req) && rest.length === 0 ? listener(req, res) : res.end('no')));
    app.get('/a', (req, res) => res.send(req.ip));
    await listen();
    return [await get('/a')];`,
    ['mine'],
  ],
  "overrides of Node's own members, added after listen": [
    `await listen();
    const { end } = app.response;
    app.response.end = function (...args) { this.locals.ended = true; return end.apply(this, args); };
    const refused = (await once(http.request(at('/'), { headers: { expect: 'x' } }).end(), 'response'))[0].statusCode;
    delete app.response.end;
    Object.defineProperty(app.request, 'client', { get: () => 'mine', configurable: true });
    await listen();
    const answer = await get('/');
    delete app.request.client;
    if (app.lazyrouter) app.request.query = {};
    app.get('/q', (req, res) => res.send(req.query.a));
    await listen();
    return [refused, answer, await get('/q?a=1')];`,
    [417, 'hi /', '1'],
  ],
  'code inside an Express 4 app that comes before its prototypes': [
    `if (!app._router) return [true, true];
    const seen = [];
    await listen();
    for (const [owner, name] of [[app._router.stack[0], 'handle'], [app._router, 'handle']]) {
      const original = owner[name];
      owner[name] = function (req, res, next) { seen.push(isPlain(req)); original.call(this, req, res, next); };
      await get('/');
      owner[name] = original;
    }
    return seen;`,
    [true, true],
  ],
  'code that gets the request before the app does': [
    `const seen = [], note = (req) => seen.push(isPlain(req));
    const before = (owner, name, at) => { const original = owner[name]; owner[name] = function (...args) { if (args[at]?.url) note(args[at]); return original.apply(this, args); }; return () => (owner[name] = original); };
    await listen();
    for (const place of [[app, 'handle', 0], [http.Server.prototype, 'emit', 1], [server, 'emit', 1]]) {
      const undo = before(...place);
      await get('/');
      undo();
    }
    await listen();
    server.prependListener('request', note);
    await get('/');
    await listen();
    require('node:diagnostics_channel').subscribe('http.server.request.start', ({ request }) => note(request));
    await get('/');
    return seen;`,
    [true, true, true, true, true],
  ],
};

describe.each(['express4', 'express'])('with the package %s', (name) => {
  const project = scratchProject(name);
  cpSync('node_modules/express-ws', join(project.folder, 'node_modules/ews'), { recursive: true });
  let count = 0;
  async function run(main, flags) {
    const file = `program-${count++}.cjs`;
    project.write({ [file]: `${START} run(async () => { ${main} });` });
    const { stdout, stderr } = await project.node([...flags, file]);
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  }
  const FLAG = ['-r', 'polaris-router/register'];

  test.concurrent.each(Object.entries(PROGRAMS))('%s', async (_, [main, expected]) => {
    expect(await Promise.all([run(main, []), run(main, FLAG)])).toEqual([expected, expected]);
  });

  test.concurrent("requests are born with the app's prototypes", async () => {
    const main = `const isBorn = [false, false];
      // To Node, a function whose listener property is the app counts as the app, so this one looks unnoticed.
      await listen();
      Object.defineProperty(server._events, 'request', { value: Object.assign((req, res) => {
        isBorn.splice(0, 2, Object.getPrototypeOf(req) === app.request, Object.getPrototypeOf(res) === app.response);
        app(req, res);
      }, { listener: app }) });
      return [await get('/'), ...isBorn];`;
    expect(await run(main, FLAG)).toEqual(['hi /', true, true]);
  });
});
