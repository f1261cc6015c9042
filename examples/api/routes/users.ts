import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { addUser, listUsers, redirectToUser, showUser } from '../controllers/users';

export const usersRouter = Router()
  .use(operation({ tags: ['users'] }))
  .get('/', named('listUsers'), operation({ summary: 'List the users' }), listUsers)
  .post('/', named('addUser'), operation({ summary: 'Sign up' }), addUser)
  // The looser path comes first, to show that the more specific one wins anyway.
  .get('/:name', operation({ hidden: true }), redirectToUser)
  .get('/:id(\\d+)', named('showUser'), operation({ summary: 'Show a user' }), showUser);
