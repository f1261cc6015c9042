import type { Response } from 'express';
import { z } from 'zod';

// The id makes it a component of the OpenAPI document.
export const User = z.object({ id: z.int().min(1), name: z.string() }).meta({ id: 'User' });
export type User = z.infer<typeof User>;

export const users: User[] = [
  { id: 1, name: 'first' },
  { id: 2, name: 'second' },
];

export function sendUser(res: Response, user: User | undefined): void {
  if (user) res.json(user);
  else res.status(404).json({ error: 'No such user' });
}
