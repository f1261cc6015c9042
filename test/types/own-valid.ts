// Compiled apart from the others, since it changes Express's request for the whole program.
import type { RequestHandler } from 'express';
import { Router } from 'polaris-router';
import 'polaris-router/validate';

declare module 'express-serve-static-core' {
  interface Request {
    valid?: boolean;
  }
}

declare const withRead: RequestHandler & { read(req: unknown): { id: number } };

Router()
  .use((req, res, next) => next((req.valid = true)))
  .get('/:id', withRead, (req, res) => {
    const valid: boolean | undefined = req.valid;
    req.valid = !valid;
    res.send(req.params.id.trim());
  });
