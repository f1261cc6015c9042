import express from 'express';
import { Router, named } from 'polaris-router';
import { sendUser, users } from './store';

export const usersRouter = Router();

// The looser comes first, to show that the order does not matter.
usersRouter.get('/:name', function userByName(req, res) {
  sendUser(
    res,
    users.find(({ name }) => name === req.params.name),
  );
});
usersRouter.get('/:id(\\d+)', named('user'), function userById(req, res) {
  sendUser(
    res,
    users.find(({ id }) => id === Number(req.params.id)),
  );
});
usersRouter.post('/', express.json(), function addUser(req, res) {
  const name: unknown = req.body?.name;
  if (typeof name !== 'string' || name === '') {
    res.status(400).json({ error: 'Send JSON with a "name"' });
    return;
  }
  const user = { id: users.length + 1, name };
  users.push(user);
  res
    .status(201)
    .location(usersRouter.url('user', { id: user.id }, { req }))
    .json(user);
});
