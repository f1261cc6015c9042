import type { Express } from 'express';
import Fastify from 'fastify';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buildRouter, polaris, type RouterName } from '../routers';
import { revive, type RouteTable } from '../tables';
import { answer } from '../worker';

export interface ServerJob {
  readonly name: RouterName | 'Fastify' | 'node:http';
  readonly table: RouteTable;
  readonly hasServerOptions?: boolean;
}

/** The tree's middleware, as hooks. */
const HOOKS = 8;

async function serverFor({ name, table, hasServerOptions }: ServerJob): Promise<Server> {
  if (name === 'node:http')
    return createServer((_req, res) => res.setHeader('Content-Type', 'application/json').end('{}'));
  if (name === 'Fastify') {
    const fastify = Fastify();
    for (let i = 0; i < HOOKS; i++) fastify.addHook('onRequest', (_req, _reply, done) => done());
    for (const { method, template } of table.routes)
      fastify.route({
        method,
        url: template,
        handler: (req, reply) => void reply.send(req.params),
      });
    await fastify.ready();
    return fastify.server;
  }
  const app = buildRouter(name, revive(table), (_route, req, res) =>
    res.json(req.params),
  ) as Express;
  return createServer(hasServerOptions ? polaris.serverOptions(app) : {}, app);
}

// The first message starts the server and is answered with its port; each later one, with its CPU time.
answer(async (job: ServerJob | Record<string, never>) => {
  const { user, system } = process.cpuUsage();
  if (!job.name) return user + system;
  const server = await serverFor(job as ServerJob);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
});
