import { Router } from 'polaris-router';
import { users } from './store';

export const adminRouter = Router();

// A guard runs before all that is declared after it, however specific that is.
adminRouter.use(function requireToken(req, res, next) {
  if (req.get('authorization') === 'Bearer demo') next();
  else res.status(401).json({ error: 'Send the header Authorization: Bearer demo' });
});
adminRouter.get('/stats', function stats(_req, res) {
  res.json({ users: users.length });
});
