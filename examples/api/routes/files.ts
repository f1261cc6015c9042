import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { showCommit, showFile } from '../controllers/files';

export const filesRouter = Router()
  .use(operation({ tags: ['files'] }))
  .get('/files/*path', named('showFile'), operation({ summary: 'Split a path' }), showFile)
  .get(
    /^\/commits\/(?<sha>[\da-f]{7,40})$/,
    operation({ operationId: 'showCommit', summary: 'Read the hash of a commit' }),
    showCommit,
  );
