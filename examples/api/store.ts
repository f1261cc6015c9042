import type { Response } from 'express';

export interface User {
  id: number;
  name: string;
}

export const users: User[] = [
  { id: 1, name: 'first' },
  { id: 2, name: 'second' },
];

export function sendUser(res: Response, user: User | undefined): void {
  if (user) res.json(user);
  else res.status(404).json({ error: 'No such user' });
}
