import type { Request, Response } from 'express';
import { validate, type ContractResponse } from 'polaris-router/validate';
import { z } from 'zod';
import { Name, Problem, User } from '../schemas';
import { users, type StoredUser } from '../store';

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

export const sendsUser = validate({ responses: { 200: User, 404: Problem } });

/** The `res` of a handler that stands behind `sendsUser` in a `use`. */
type UserResponse = ContractResponse<{ 200: z.input<typeof User>; 404: z.input<typeof Problem> }>;

export function showUser(req: Request<{ id: string }>, res: Response): void {
  sendUser(
    res,
    users.find(({ id }) => id === Number(req.params.id)),
  );
}

export function showUserByName(req: Request<{ name: string }>, res: Response): void {
  sendUser(
    res,
    users.find(({ name }) => name === req.params.name),
  );
}

function sendUser(res: UserResponse, user: StoredUser | undefined): void {
  if (user) res.json(user);
  else res.status(404).json({ error: 'No such user' });
}

export const addUser = validate({
  body: z.object({ name: Name }),
  responses: { 201: User },
}).handle(function addUser(req, res) {
  const user = { id: users.length + 1, name: req.valid.body.name, joinedAt: new Date() };
  users.push(user);
  res.location(`${req.baseUrl}/${user.id}`);
  res.status(201).json(user);
});
