// Compiled, never run: contracts and controllers in a file of their own, which contracts.ts routes.
import type { Request, Response } from 'express';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';

const User = z.object({ id: z.number(), joined: z.date(), role: z.string().default('user') });
export const row = { id: 1, joined: new Date(), passwordHash: '' };

export const contract = validate({
  params: z.object({ id: z.number() }),
  responses: { 200: User, 204: null, 404: z.object({ title: z.string() }) },
});

export const showUser = contract.handle(async (req, res) => {
  if (req.valid.params.id < 0) return res.status(404).json({ title: 'No such user' });
  res.json(row);
});

export const plainController = (req: Request, res: Response): void => void res.json(req.query);
