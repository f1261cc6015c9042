import { Router } from 'polaris-router';
import { sendUser, users } from './store';

export const accountRouter = Router().get('/me', function currentUser(_req, res) {
  sendUser(res, users[0]);
});
