import type { Request, Response } from 'express';
import { validate } from 'polaris-router/validate';
import { z } from 'zod';
import { uploads } from '../store';

export const uploadFile = validate({
  form: z.object({
    file: z.file().max(100_000),
    folder: z.enum(['docs', 'images']).default('docs'),
  }),
  responses: { 201: z.object({ path: z.string(), bytes: z.int() }) },
}).handle(async function uploadFile(req, res) {
  const { file, folder } = req.valid.form;
  const path = `${folder}/${file.name}`;
  uploads.set(path, Buffer.from(await file.arrayBuffer()));
  res.status(201).json({ path, bytes: file.size });
});

/** A file is no JSON, so this handler needs no contract. */
export function downloadFile(req: Request<{ path: string[] }>, res: Response): void {
  const content = uploads.get(req.params.path.join('/'));
  // As an attachment, an uploaded page cannot run scripts on this origin.
  if (content) res.attachment().send(content);
  else res.status(404).end();
}
