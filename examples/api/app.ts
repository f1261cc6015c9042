import express, { type NextFunction, type Request, type Response } from 'express';
import { adopt } from 'polaris-router';
import type { ValidationError } from 'polaris-router/validate';
import { accountRouter } from './account';
import { adminRouter } from './admin';
import { docs } from './docs';
import { filesRouter } from './files';
import { usersRouter } from './users';

export const app = adopt(express(), { methodNotAllowed: true });

app.use('/users', usersRouter);
// Its /me wins over the /:name above, although it is in a later router.
app.use('/users', accountRouter);
app.use('/admin', adminRouter);
app.use(filesRouter);
app.use('/docs', docs(app));
app.use(function sendIssues(
  error: ValidationError,
  _req: Request,
  res: Response,
  next: NextFunction,
) {
  if (error.issues) res.status(error.status).json({ issues: error.issues });
  else next(error);
});
