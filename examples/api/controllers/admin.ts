import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { feedback, files, users } from '../store';

export const showStats = validate({
  responses: { 200: z.object({ users: z.int(), files: z.int(), feedback: z.int() }) },
}).handle(function showStats(_req, res) {
  res.json({ users: users.length, files: files.size, feedback: feedback.length });
});
