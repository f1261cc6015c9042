import express, { type Application, type RequestHandler } from 'express';
import { dirname, join } from 'node:path';
import { openapi } from 'polaris-router/openapi';

const info = { title: 'Example API', version: '1.0.0' };
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'";

/** Swagger UI and the app's document. As middleware and not routes, they stay out of that document. */
export function docs(app: Application): RequestHandler[] {
  return [
    function sendDocument(req, res, next) {
      res.set('Content-Security-Policy', POLICY);
      if (req.path === '/openapi.json') res.json(openapi(app, { info, onGap: console.warn }));
      else next();
    },
    express.static(join(__dirname, 'swagger-ui')),
    express.static(dirname(require.resolve('swagger-ui-dist/package.json'))),
  ];
}
