import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { showStats } from '../controllers/admin';
import { requireLogin } from '../middleware/auth';

export const adminRouter = Router()
  // Middleware runs before all that is declared after it, however specific that is.
  .use(operation({ tags: ['admin'] }), requireLogin)
  .get('/stats', named('showStats'), operation({ summary: 'Count the users' }), showStats);
