import type { NextFunction, Request, Response } from 'express';
import multer from 'multer';

// This limit bounds what is read into memory. The contract has the limit that clients are told.
const parse = multer({ limits: { fileSize: 1_000_000, fields: 10 } }).single('file');

/** multer's errors have no status. As it stores in memory here, each is the request's fault. */
export function readUpload(req: Request, res: Response, next: NextFunction): void {
  parse(req, res, (error?: unknown) => next(error && Object.assign(error, { status: 400 })));
}
