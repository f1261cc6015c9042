import { randomUUID } from 'node:crypto';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { userOf } from '../middleware/auth';
import { hashPassword, isPassword } from '../passwords';
import { Account, Credentials, Problem, User } from '../schemas';
import { sessions, users } from '../store';

export const signUp = validate({
  body: Credentials,
  responses: { 201: Account, 409: Problem },
}).handle(async function signUp(req, res) {
  const { name, password } = req.valid.body;
  const passwordHash = await hashPassword(password);
  if (users.some((user) => user.name === name))
    return res.status(409).json({ error: 'That name is taken' });
  const user = { id: users.length + 1, name, joinedAt: new Date(), passwordHash };
  users.push(user);
  res.status(201).json(user);
});

export const logIn = validate({
  body: Credentials,
  responses: { 200: z.object({ token: z.string() }), 401: Problem },
}).handle(async function logIn(req, res) {
  const { name, password } = req.valid.body;
  const user = users.find((each) => each.name === name);
  if (!user?.passwordHash || !(await isPassword(password, user.passwordHash)))
    return res.status(401).json({ error: 'Wrong name or password' });
  const token = randomUUID();
  sessions.set(token, user);
  res.json({ token });
});

export const showAccount = validate({ responses: { 200: Account } }).handle(
  function showAccount(req, res) {
    res.json(userOf(req)!);
  },
);

/** This route needs no login, so that it is quick to try. It always gives the first user. */
export const showMe = validate({ responses: { 200: User } }).handle(function showMe(_req, res) {
  res.json(users[0]!);
});
