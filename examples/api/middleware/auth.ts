import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { operation } from 'polaris-router/openapi';
import { Problem } from '../schemas';
import { sessions, type StoredUser } from '../store';

export function userOf(req: Pick<Request, 'headers'>): StoredUser | undefined {
  const token = /^Bearer (.+)$/i.exec(req.headers.authorization ?? '')?.[1];
  return token === undefined ? undefined : sessions.get(token);
}

function checkToken(req: Request, res: Response, next: NextFunction): void {
  if (userOf(req)) return next();
  res.status(401).set('WWW-Authenticate', 'Bearer');
  res.json({ error: 'Send the header Authorization: Bearer demo' });
}

/** The check and its description travel together, on a route or in a `use`. */
export const requireLogin: RequestHandler[] = [
  operation({ security: [{ bearer: [] }], responses: { 401: Problem } }),
  checkToken,
];
