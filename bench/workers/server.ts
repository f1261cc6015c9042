import type { Express } from 'express';
import type { AddressInfo } from 'node:net';
import { buildRouter, type RouterName } from '../routers';
import { revive, type RouteTable } from '../tables';
import { answer } from '../worker';

answer(({ name, table }: { name: RouterName; table: RouteTable }) => {
  const app = buildRouter(name, revive(table), (_route, req, res) => res.json(req.params));
  return new Promise((resolve) => {
    const server = (app as unknown as Express).listen(0, '127.0.0.1', () =>
      resolve((server.address() as AddressInfo).port),
    );
  });
});
