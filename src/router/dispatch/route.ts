import type { Handler } from '../registry/handler';
import { arityOf, isFor, servingVerb, type Route, type RouteHandler } from '../registry/route';
import type { Next, Request, Response } from './http';
import { accepts, invoke } from './invoke';

/** Gives the function to call in place of a handler's own, so that a monitor sees the call. */
export type CallerOf = (handler: RouteHandler) => Handler;

/** Runs a route's handlers for the request's method. `done` must understand `'route'`, as a router's `next` does. */
export function runRoute(
  route: Route,
  req: Request,
  res: Response,
  done: Next,
  callerOf?: CallerOf,
): void {
  const { stack } = route;
  if (stack.length === 0) return done();
  req.route = route;
  const verb = servingVerb(route, req.method);
  if (stack.length === 1 && callerOf === undefined && takes(stack[0]!, verb, undefined))
    invoke(stack[0]!.handle, undefined, req, res, done);
  else chainOf(stack, verb, req, res, done, callerOf)();
}

function chainOf(
  stack: readonly RouteHandler[],
  verb: string,
  req: Request,
  res: Response,
  done: Next,
  callerOf: CallerOf | undefined,
): Next {
  let cursor = 0;
  const next: Next = (signal) => {
    if (signal === 'route') return done();
    while (signal !== 'router' && cursor < stack.length) {
      const handler = stack[cursor++]!;
      if (!takes(handler, verb, signal)) continue;
      return invoke(callerOf ? callerOf(handler) : handler.handle, signal, req, res, next);
    }
    done(signal);
  };
  return next;
}

function takes(handler: RouteHandler, verb: string, error: unknown): boolean {
  return isFor(handler, verb) && accepts(arityOf(handler), error);
}
