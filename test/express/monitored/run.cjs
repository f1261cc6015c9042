// Prints what an agent records of each layout. A process of its own, since agents hook `require`.
const agent = process.argv[2];
// The flag may come before the agent or after it.
const flag = process.argv[3];
if (flag === 'before') require('polaris-router/register');
const collect = require(`./${agent}.cjs`);
if (flag === 'after') require('polaris-router/register');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { connect } = require('node:net');
const express = require('express');
const { Router, adopt, adoptAll, routerOf, serverOptions } = require('polaris-router');
const layouts = require('./layouts.cjs');

const app = () => express().set('env', 'test');
const stock = () => express.Router();
const ours = (options) => ({
  app,
  stock,
  top: (own) => Router({ instrument: express, ...own, ...options }),
  inner: () => Router(),
  adopted: () => adopt(app(), options),
});

async function record(handler, urls, options = {}) {
  let finished;
  const server = createServer(
    options,
    (req, res) => ((finished = once(res, 'close')), handler(req, res)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const seen = {};
  for (const url of urls) {
    // A bare socket, for which agents make no client span.
    const socket = connect(server.address().port, '127.0.0.1').resume();
    socket.write(`GET ${url} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n`);
    await once(socket, 'close');
    await finished;
    seen[url] = await collect();
  }
  server.close();
  return seen;
}

async function main() {
  const kits = { stock: { app, stock, top: stock, inner: stock, adopted: app }, ours: ours() };
  if (flag) {
    const results = { isSwapped: 'explain' in express.Router() };
    for (const [name, [urls, build]] of Object.entries(layouts))
      results[name] = await record(build(kits.stock), urls);
    return console.log(JSON.stringify(results));
  }
  if (agent === 'opentelemetry') {
    const { traceRoute } = require('polaris-router/opentelemetry');
    kits.both = ours({ onRoute: traceRoute });
    kits.hook = ours({ onRoute: traceRoute, instrument: false });
  }
  const results = {};
  for (const [name, [urls, build]] of Object.entries(layouts)) {
    results[name] = {};
    for (const [kit, parts] of Object.entries(kits))
      results[name][kit] = await record(build(parts), urls);
  }

  const answer = (req, res) => res.end();
  const ranked = (options) =>
    adopt(app(), options)
      .use('/u', Router().get('/:id(\\d+)', answer).get('/:name', answer))
      .use('/u', Router().get('/me', answer));
  results.ranked = await record(ranked(), ['/u/me', '/u/7']);
  results.off = await record(ranked({ instrument: false }).get('/own', answer), ['/own']);
  results.firstWhenOff = routerOf(ranked({ instrument: false })).find('GET', '/u/me').pattern;
  adoptAll(express, { guards: [] });
  for (const [name, [urls, build]] of Object.entries(layouts))
    results[name].all = await record(build(kits.stock), urls);
  for (const [name, [urls, build]] of Object.entries(layouts)) {
    const built = build(kits.stock);
    results[name].born = await record(built, urls, serverOptions(built));
  }
  results.isSwapped = 'explain' in express.Router();
  console.log(JSON.stringify(results));
}

main();
