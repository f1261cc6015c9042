import { randomUUID } from 'node:crypto';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { userOf } from '../middleware/auth';
import { isPassword } from '../passwords';
import { Credentials, Problem, User } from '../schemas';
import { sessions, users } from '../store';

export const logIn = validate({
  body: Credentials,
  responses: { 200: z.object({ token: z.string() }), 401: Problem },
}).handle(async function logIn(req, res) {
  const { name, password } = req.valid.body;
  const user = users.find((each) => each.name === name);
  if (!user || !(await isPassword(password, user.passwordHash)))
    return res.status(401).json({ error: 'Wrong name or password' });
  const token = randomUUID();
  sessions.set(token, user);
  res.json({ token });
});

export const showMe = validate({ responses: { 200: User } }).handle(function showMe(req, res) {
  res.json(userOf(req)!);
});
