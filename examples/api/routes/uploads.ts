import { Router, named } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { downloadFile, uploadFile } from '../controllers/uploads';
import { requireLogin } from '../middleware/auth';
import { readUpload } from '../middleware/upload';

export const uploadsRouter = Router()
  .use(operation({ tags: ['uploads'] }))
  .post(
    '/',
    named('uploadFile'),
    operation({ summary: 'Upload a file' }),
    requireLogin,
    readUpload,
    uploadFile,
  )
  .get(
    '/*path',
    named('downloadFile'),
    operation({
      summary: 'Download a file',
      responses: { 200: { content: { 'application/octet-stream': {} } }, 404: null },
    }),
    downloadFile,
  );
