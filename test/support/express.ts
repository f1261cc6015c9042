import express5 from 'express';
import express4 from 'express4';
import { once } from 'node:events';
import { get } from 'node:http';
import request from 'supertest';

export { express4, express5 };

export const versions = [
  ['Express 4', express4],
  ['Express 5', express5],
];

/** A supertest client for an app that has the router and answers errors with their message. */
export function serve(express, router, mount = '/') {
  const app = express().use(mount, router);
  app.use((error, req, res, _next) => res.status(error.status ?? 500).send(error.message));
  return request(app);
}

/** Runs a request through a router without a socket. Resolves when it ends or leaves the router. */
export function dispatch(router, method, url) {
  return new Promise((resolve) => {
    const req = { method, url, headers: {}, log: [] };
    const headers = {};
    const res = {
      headersSent: false,
      setHeader: (name, value) => (headers[name] = value),
      set: (name, value) => (headers[name] = value),
      send: (body) => res.end(body),
      end: (body) =>
        resolve({ req, log: req.log, headers, body, status: res.statusCode, ended: true }),
    };
    router(req, res, (error) =>
      resolve({ req, log: req.log, error: error ?? undefined, ended: false }),
    );
  });
}

/** A handler that notes its name and passes on. It has no third parameter, so it draws no warning. */
export function passing(name) {
  return (req, ...[, next]) => {
    (req.log ??= []).push(name);
    next();
  };
}

export function answering(body) {
  return (req, res) => res.send(body);
}

export const echoParams = (req, res) => res.json(req.params);

export const deny = (req, res, _next) => res.sendStatus(401);

export const pass = (req, res, next) => next();

/** Sends a request target as it is, which supertest would tidy. Resolves to the status. */
export async function statusOf(app, path) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const sent = get({ host: '127.0.0.1', port: server.address().port, path, agent: false });
    const [response] = await once(sent, 'response');
    return response.resume().statusCode;
  } finally {
    server.close();
  }
}
