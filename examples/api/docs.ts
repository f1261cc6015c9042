import express, { type Application, type RequestHandler } from 'express';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openapi, type OpenApiOptions } from 'polaris-router/openapi';

// The command reads the same file: polaris-router openapi app.ts --base openapi-base.json
const base = JSON.parse(
  readFileSync(join(__dirname, 'openapi-base.json'), 'utf8'),
) as OpenApiOptions;
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'";

/** Swagger UI and the app's document. As middleware and not routes, they stay out of that document. */
export function docs(app: Application): RequestHandler[] {
  return [
    function sendDocument(req, res, next) {
      res.set('Content-Security-Policy', POLICY);
      if (req.path === '/openapi.json') res.json(openapi(app, { ...base, onGap: console.warn }));
      else next();
    },
    express.static(join(__dirname, 'swagger-ui')),
    express.static(dirname(require.resolve('swagger-ui-dist/package.json'))),
  ];
}
