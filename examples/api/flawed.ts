import type { RequestHandler } from 'express';
import { Router } from 'polaris-router';

// A table with mistakes in it, for `polaris-router check` to find.
const show: RequestHandler = (req, res) => void res.json(req.params);

export const router = Router()
  .get('/users/:id', show)
  .get('/users/:name', show)
  .get('/docs', show)
  .get('/docs/:page', show)
  .get('/docs/:section?', show);
