import express from 'express';
import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { User, sendUser, users } from './store';

export const usersRouter = Router();

// The looser comes first, to show that the order does not matter.
usersRouter.get('/:name', function userByName(req, res) {
  sendUser(
    res,
    users.find(({ name }) => name === req.params.name),
  );
});
usersRouter.get(
  '/:id(\\d+)',
  named('user'),
  operation({
    summary: 'Find a user by id or by name',
    responses: { 200: User, 404: { description: 'No such user' } },
  }),
  function userById(req, res) {
    sendUser(
      res,
      users.find(({ id }) => id === Number(req.params.id)),
    );
  },
);
usersRouter.post(
  '/',
  express.json(),
  validate({ body: z.object({ name: z.string().trim().min(1).max(40) }) }),
  operation({
    operationId: 'addUser',
    summary: 'Add a user',
    responses: { 201: User, 400: { description: 'The issues with the input' } },
  }),
  function addUser(req, res) {
    const user = { id: users.length + 1, name: req.valid.body.name };
    users.push(user);
    res
      .status(201)
      .location(usersRouter.url('user', { id: user.id }, { req }))
      .json(user);
  },
);
