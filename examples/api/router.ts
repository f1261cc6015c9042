import express, { type RequestHandler } from 'express';
import { Router } from 'polaris-router';

interface User {
  id: number;
  name: string;
}

const users: User[] = [
  { id: 1, name: 'first' },
  { id: 2, name: 'second' },
];

const requireToken: RequestHandler = (req, res, next) => {
  if (req.get('authorization') === 'Bearer demo') next();
  else res.status(401).json({ error: 'Send the header Authorization: Bearer demo' });
};

function sendUser(res: express.Response, user: User | undefined): void {
  if (user) res.json(user);
  else res.status(404).json({ error: 'No such user' });
}

const admin = Router().get('/stats', function stats(_req, res) {
  res.json({ users: users.length });
});

export const router = Router({ methodNotAllowed: true });

// The loosest come first, to show that the order does not matter.
router.get('/users/:name', function userByName(req, res) {
  sendUser(
    res,
    users.find(({ name }) => name === req.params.name),
  );
});
router.get('/users/:id(\\d+)', function userById(req, res) {
  sendUser(
    res,
    users.find(({ id }) => id === Number(req.params.id)),
  );
});
router.get('/users/me', function currentUser(_req, res) {
  sendUser(res, users[0]);
});
router.post('/users', express.json(), function addUser(req, res) {
  const name: unknown = req.body?.name;
  if (typeof name !== 'string' || name === '') {
    res.status(400).json({ error: 'Send JSON with a "name"' });
    return;
  }
  const user = { id: users.length + 1, name };
  users.push(user);
  res.status(201).json(user);
});
router.get('/files/*path', function file(req, res) {
  res.json({ segments: req.params.path });
});
router.get(/^\/commits\/(?<sha>[\da-f]{7,40})$/, function commit(req, res) {
  res.json({ sha: req.params.sha });
});

// A guard runs before all that is declared after it, however specific that is.
router.use('/admin', requireToken);
router.use('/admin', admin);
