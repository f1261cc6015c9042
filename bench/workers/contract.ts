import { createAdaptorServer } from '@hono/node-server';
import { zValidator } from '@hono/zod-validator';
import express from 'express';
import Fastify from 'fastify';
import {
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { Hono } from 'hono';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { z } from 'zod';
import { polaris } from '../routers';
import { answer } from '../worker';

// eslint-disable-next-line @typescript-eslint/no-require-imports
const { validate } = require('../../dist/validate') as typeof import('../../src/validate');

// Every server has the same schemas. They coerce, since Fastify and Hono decode no text for Zod.
const params = z.object({ id: z.coerce.number().int() });
const query = z.object({ notify: z.stringbool().default(false) });
const body = z.object({ name: z.string().min(1), email: z.email(), tags: z.array(z.string()) });
const User = body.extend({ id: z.int(), notified: z.boolean() });

/** Gives more than a `User`, so a server that does not check its output gives a wrong answer. */
function save(
  id: number,
  fields: z.infer<typeof body>,
  notified: boolean,
): z.infer<typeof User> & { passwordHash: string } {
  return { ...fields, id, notified, passwordHash: 'secret' };
}

function polarisServer(hasServerOptions: boolean): Server {
  const app = polaris.adopt(express());
  const saveUser = validate({ params, query, body, responses: { 200: User } }).handle(
    ({ valid }, res) => res.json(save(valid.params.id, valid.body, valid.query.notify)),
  );
  app.put('/users/:id', express.json(), saveUser);
  // Express logs each error that it answers itself, unless it runs under test.
  app.set('env', 'test');
  return createServer(hasServerOptions ? polaris.serverOptions(app) : {}, app);
}

/** The same checks written in the handler, which shows what Express itself costs. */
function stockServer(): Server {
  const app = express().put('/users/:id', express.json(), (req, res) => {
    const path = params.safeParse(req.params);
    const search = query.safeParse(req.query);
    const fields = body.safeParse(req.body);
    if (!path.success || !search.success || !fields.success) res.sendStatus(400);
    else res.json(User.parse(save(path.data.id, fields.data, search.data.notify)));
  });
  return createServer(app);
}

async function fastifyServer(): Promise<Server> {
  const fastify = Fastify().withTypeProvider<ZodTypeProvider>();
  fastify.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  fastify.put(
    '/users/:id',
    { schema: { params, querystring: query, body, response: { 200: User } } },
    (req, reply) => void reply.send(save(req.params.id, req.body, req.query.notify)),
  );
  await fastify.ready();
  return fastify.server;
}

/** Hono's validator checks no output, so the handler does. */
function honoServer(): Server {
  const app = new Hono().put(
    '/users/:id',
    zValidator('param', params),
    zValidator('query', query),
    zValidator('json', body),
    (c) => {
      const user = save(c.req.valid('param').id, c.req.valid('json'), c.req.valid('query').notify);
      return c.json(User.parse(user));
    },
  );
  return createAdaptorServer({ fetch: app.fetch }) as Server;
}

const SERVERS = {
  'Express 5, Zod by hand': stockServer,
  polaris: () => polarisServer(false),
  'polaris, serverOptions': () => polarisServer(true),
  Fastify: fastifyServer,
  Hono: honoServer,
};

export type ServerName = keyof typeof SERVERS;

// The first message starts the server and is answered with its port; each later one, with its CPU time.
answer(async ({ name }: { name?: ServerName }) => {
  const { user, system } = process.cpuUsage();
  if (!name) return user + system;
  const server = await SERVERS[name]();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
});
