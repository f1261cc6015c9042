import oldest4 from 'express4-oldest';
import oldest5 from 'express5-oldest';
import { dirname } from 'node:path';
import { Router, adopt } from 'polaris-router';
import request from 'supertest';
import { switchExpress } from '../../src/api/register';
import { versions } from '../support/express';

/** Every kind of router that a contract can stand on: its name, Express, and makers of an app and a router. */
export const hosts = versions.flatMap(([name, express]) => [
  [`stock ${name}`, express, () => express(), () => express.Router()],
  [`adopted ${name}`, express, () => adopt(express()), () => Router()],
  [`our Router in ${name}`, express, () => express(), () => Router()],
  [`a stock Router in adopted ${name}`, express, () => adopt(express()), () => express.Router()],
]);

for (const [name, express] of [
  ['express4-oldest', oldest4],
  ['express5-oldest', oldest5],
]) {
  switchExpress(express, dirname(require.resolve(`${name}/package.json`)));
  hosts.push([`${name} under the flag`, express, () => express(), () => express.Router()]);
}

export const sendError = (error, req, res, _next) =>
  res.status(error.status ?? 500).json({ message: error.message, issues: error.issues });

export const echoValid = (req, res) => res.json(req.valid ?? 'nothing');

export const clientOf = (app) => request(app.use(sendError));
