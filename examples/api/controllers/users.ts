import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { Name, Problem, User } from '../schemas';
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

/** Three routes share this contract, so `check` sees that a request skips nothing, whichever of them wins. */
export const sendsUser = validate({ responses: { 200: User, 404: Problem } });

export const showUser = sendsUser.handle(function showUser(req, res) {
  const user = users.find(({ id }) => id === Number(req.params.id));
  if (!user) return res.status(404).json({ error: 'No such user' });
  res.json(user);
});

export const showUserByName = sendsUser.handle(function showUserByName(req, res) {
  const user = users.find(({ name }) => name === req.params.name);
  if (!user) return res.status(404).json({ error: 'No such user' });
  res.json(user);
});

export const addUser = validate({
  body: z.object({ name: Name }),
  responses: { 201: User },
}).handle(function addUser(req, res) {
  const user = { id: users.length + 1, name: req.valid.body.name, joinedAt: new Date() };
  users.push(user);
  res.location(`${req.baseUrl}/${user.id}`);
  res.status(201).json(user);
});
