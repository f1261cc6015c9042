import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { feedback } from '../store';

const Feedback = z.object({
  message: z.string().min(1).max(500),
  stars: z.int().min(1).max(5),
  mayPublish: z.boolean().default(false),
});

export const addFeedback = validate({ form: Feedback, responses: { 201: Feedback } }).handle(
  function addFeedback(req, res) {
    feedback.push(req.valid.form);
    res.status(201).json(req.valid.form);
  },
);
