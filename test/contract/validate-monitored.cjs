// Prints what clients get from routes with contracts, and what an agent records of them.
const collect = require(`./${process.argv[2]}.cjs`);
const { once } = require('node:events');
const { connect } = require('node:net');
const express = require('express');
const { Router, adopt } = require('polaris-router');
const { validate } = require('polaris-router/validate');
const { z } = require('zod');

const contract = validate({
  params: z.object({ id: z.number() }),
  responses: { 200: z.object({ id: z.number() }) },
});
const showUser = async (req, res) => res.json({ id: req.valid.params.id, secret: 's' });
const showWrong = (req, res) => res.json({});
const decline = (req, res, next) => next('route');
const showValid = (req, res) => res.json({ valid: req.valid });
const mend = (error, req, res, _next) => res.status(200).json({ mended: true });
const report = (error, req, res, _next) => res.status(error.status).json({});

function build(app, router, withContract) {
  router
    .get('/user/:id', withContract(showUser))
    .get('/wrong/:id', withContract(showWrong))
    .get('/mended/:id', withContract(showWrong), mend)
    .get('/declined/:id', withContract(decline))
    .get('/declined/:id', showValid);
  return app.use(router).use(report);
}

async function record(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const seen = [];
  for (const url of ['/user/1', '/user/x', '/wrong/1', '/mended/1', '/declined/1']) {
    // A bare socket, for which agents make no client span.
    const socket = connect(server.address().port, '127.0.0.1');
    socket.write(`GET ${url} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n`);
    const lines = (await socket.toArray()).join('').split('\r\n');
    await new Promise(setImmediate);
    seen.push({ answer: `${lines[0].split(' ')[1]} ${lines.at(-1)}`, ...(await collect()) });
  }
  server.close();
  return seen;
}

async function main() {
  const results = [];
  for (const withContract of [(handler) => [contract, handler], contract.handle]) {
    results.push(await record(build(express(), express.Router(), withContract)));
    results.push(await record(build(adopt(express()), Router(), withContract)));
  }
  console.log(JSON.stringify(results));
}

main();
