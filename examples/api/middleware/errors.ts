import type { NextFunction, Request, Response } from 'express';
import type { ValidationError } from 'polaris-router/validate';

type HttpError = Error & { status?: number; issues?: ValidationError['issues'] };

/** Answers every error in JSON: bad input, malformed JSON, a refused upload, and our own faults. */
export function sendError(
  error: HttpError,
  _req: Request,
  res: Response,
  next: NextFunction,
): void {
  if (res.headersSent) return next(error);
  const status = error.status ?? 500;
  if (status < 500) {
    res.status(status).json(error.issues ? { issues: error.issues } : { error: error.message });
  } else {
    console.error(error);
    res.status(500).json({ error: 'Internal Server Error' });
  }
}
