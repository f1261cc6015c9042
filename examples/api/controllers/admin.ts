import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { users } from '../store';

export const showStats = validate({
  responses: { 200: z.object({ users: z.int() }) },
}).handle(function showStats(_req, res) {
  res.json({ users: users.length });
});
