import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { addUser, listUsers, sendsUser, showUser, showUserByName } from '../controllers/users';

export const usersRouter = Router()
  .use(operation({ tags: ['users'] }))
  .get('/', named('listUsers'), operation({ summary: 'List the users' }), listUsers)
  .post('/', named('addUser'), operation({ summary: 'Add a user' }), addUser)
  // A contract in a `use` holds for the routes below it. Inside /:name, `check` would report it as a
  // check that the requests for /me and /:id no longer pass.
  .use(sendsUser)
  // The looser path comes first, to show that the more specific one wins anyway.
  .get('/:name', showUserByName)
  .get(
    '/:id(\\d+)',
    named('showUser'),
    operation({ summary: 'Find a user by id or by name' }),
    showUser,
  );
