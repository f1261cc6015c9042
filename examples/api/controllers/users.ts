import type { Request, Response } from 'express';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { hashPassword } from '../passwords';
import { Credentials, Problem, User } from '../schemas';
import { users } from '../store';

export const listUsers = validate({
  query: z.object({
    limit: z.int().min(1).max(100).default(20),
    joinedAfter: z.date().optional(),
  }),
  responses: { 200: z.array(User) },
}).handle(function listUsers(req, res) {
  const { limit, joinedAfter } = req.valid.query;
  const found = users.filter(({ joinedAt }) => !joinedAfter || joinedAt > joinedAfter);
  res.json(found.slice(0, limit));
});

export const showUser = validate({
  params: z.object({ id: z.int().min(1) }),
  responses: { 200: User, 404: Problem },
}).handle(function showUser(req, res) {
  const user = users.find(({ id }) => id === req.valid.params.id);
  if (!user) return res.status(404).json({ error: 'No such user' });
  res.json(user);
});

/** A short link for people, such as /users/second. It sends no JSON, so it needs no contract. */
export function redirectToUser(req: Request<{ name: string }>, res: Response): void {
  const user = users.find(({ name }) => name === req.params.name);
  if (user) res.redirect(`${req.baseUrl}/${user.id}`);
  else res.sendStatus(404);
}

export const addUser = validate({
  body: Credentials,
  responses: { 201: User, 409: Problem },
}).handle(async function addUser(req, res) {
  const { name, password } = req.valid.body;
  const passwordHash = await hashPassword(password);
  if (users.some((user) => user.name === name))
    return res.status(409).json({ error: 'That name is taken' });
  const user = { id: users.length + 1, name, joinedAt: new Date(), passwordHash };
  users.push(user);
  res.location(`${req.baseUrl}/${user.id}`);
  res.status(201).json(user);
});
