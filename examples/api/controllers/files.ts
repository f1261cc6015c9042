import { validate } from 'polaris-router/validate';
import { z } from 'zod';

// These two handlers show what a wildcard and a regular expression capture.

export const showFile = validate({
  responses: { 200: z.object({ segments: z.array(z.string()) }) },
}).handle(function showFile(req, res) {
  res.json({ segments: req.params.path as string[] });
});

const Commit = z.object({ sha: z.string() });

export const showCommit = validate({ params: Commit, responses: { 200: Commit } }).handle(
  function showCommit(req, res) {
    res.json(req.valid.params);
  },
);
