import { Router } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { User, sendUser, users } from './store';

export const accountRouter = Router().get(
  '/me',
  operation({ summary: 'The current user', responses: { 200: User } }),
  function currentUser(_req, res) {
    sendUser(res, users[0]);
  },
);
