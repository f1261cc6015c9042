import type { Express } from 'express';
import Fastify from 'fastify';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { assertIsAsNamed, buildRouter, type RouterName } from '../routers';
import { revive, type RouteTable } from '../tables';
import { answer } from '../worker';

export interface ServerJob {
  readonly name: RouterName | 'Fastify';
  readonly table: RouteTable;
}

/** Fastify gets this many hooks in place of the tree's middleware. */
const HOOKS = 8;

async function listeningFastify({ routes }: RouteTable): Promise<Server> {
  const fastify = Fastify();
  for (let i = 0; i < HOOKS; i++) fastify.addHook('onRequest', (_req, _reply, done) => done());
  for (const { method, template } of routes)
    fastify.route({ method, url: template, handler: (req, reply) => void reply.send(req.params) });
  await fastify.listen({ port: 0, host: '127.0.0.1' });
  return fastify.server;
}

async function listeningApp(name: RouterName, table: RouteTable): Promise<Server> {
  const app = buildRouter(name, revive(table), (_route, req, res) => res.json(req.params));
  assertIsAsNamed(name, app);
  const server = (app as Express).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

// The first message starts the server and is answered with its port; each later one, with its CPU time.
answer(async (job: ServerJob | Record<string, never>) => {
  const { user, system } = process.cpuUsage();
  if (!job.name) return user + system;
  const { name, table } = job as ServerJob;
  const server = await (name === 'Fastify' ? listeningFastify(table) : listeningApp(name, table));
  return (server.address() as AddressInfo).port;
});
