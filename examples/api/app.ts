import express from 'express';
import { adopt } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { docs } from './docs';
import { sendError } from './middleware/errors';
import { accountRouter } from './routes/account';
import { adminRouter } from './routes/admin';
import { feedbackRouter } from './routes/feedback';
import { filesRouter } from './routes/files';
import { uploadsRouter } from './routes/uploads';
import { usersRouter } from './routes/users';
import { BadInput } from './schemas';

export const app = adopt(express(), { methodNotAllowed: true });

// The operation says how `sendError` answers bad input, for every route below.
app.use(express.json(), operation({ responses: { 400: BadInput } }));
app.use('/users', usersRouter);
// This router's /users/me wins over the /users/:name above, although it is declared later.
app.use(accountRouter);
app.use(filesRouter);
app.use('/uploads', uploadsRouter);
app.use('/feedback', feedbackRouter);
app.use('/admin', adminRouter);
app.use('/docs', docs(app));
app.use(sendError);
