import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { logIn, showMe } from '../controllers/account';
import { requireLogin } from '../middleware/auth';

export const accountRouter = Router()
  .use(operation({ tags: ['account'] }))
  .post('/login', named('logIn'), operation({ summary: 'Get a token' }), logIn)
  .get(
    '/users/me',
    named('showMe'),
    operation({ summary: 'Show who is logged in' }),
    requireLogin,
    showMe,
  );
