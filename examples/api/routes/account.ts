import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { logIn, showAccount, showMe, signUp } from '../controllers/account';
import { requireLogin } from '../middleware/auth';

export const accountRouter = Router()
  .use(operation({ tags: ['account'] }))
  .post('/login', named('logIn'), operation({ summary: 'Get a token' }), logIn)
  .post('/account', named('signUp'), operation({ summary: 'Sign up' }), signUp)
  .get(
    '/account',
    named('showAccount'),
    operation({ summary: 'Show who is logged in' }),
    requireLogin,
    showAccount,
  )
  .get('/users/me', named('showMe'), operation({ summary: 'Show the first user' }), showMe);
