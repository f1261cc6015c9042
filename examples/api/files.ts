import { Router } from 'polaris-router';

export const filesRouter = Router()
  .get('/files/*path', function file(req, res) {
    res.json({ segments: req.params.path });
  })
  .get(/^\/commits\/(?<sha>[\da-f]{7,40})$/, function commit(req, res) {
    res.json({ sha: req.params.sha });
  });
