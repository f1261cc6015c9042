import express from 'express';
import { adopt } from 'polaris-router';
import { accountRouter } from './account';
import { adminRouter } from './admin';
import { filesRouter } from './files';
import { usersRouter } from './users';

export const app = adopt(express(), { methodNotAllowed: true });

app.use('/users', usersRouter);
// Its /me wins over the /:name above, although it is in a later router.
app.use('/users', accountRouter);
app.use('/admin', adminRouter);
app.use(filesRouter);
