import type { IncomingMessage, ServerResponse } from 'node:http';
import type {
  ErrorRequestHandler,
  IRoute,
  NextFunction,
  Request,
  RequestHandler,
  Response,
  Router as ExpressRouter,
} from 'express';
import type { Step } from '../check/explain';
import type { Finding } from '../check/finding';
import type { ListedRoute } from '../check/list-routes';
import type { RouteInfo } from '../check/routes';
import type { LinkOptions } from '../links/url';
import type { Syntax } from '../pattern/syntax/options';
import type { Path } from '../pattern/syntax/read';
import type { FoundRoute } from '../router/table/table';
import type { Flatten, IsLiteral, LooseValues, ParamsOf } from '../pattern/typing/params';
import type { Before, SentAfter, ValidAfter } from '../pattern/typing/valid';
import type { ContractResponse } from '../router/declare/contract-response';
import type { RouterOptions } from './options';
import { createRouter } from './router';

type NoParams = Record<never, never>;
type Dictionary = Request['params'];
type Body = Request['body'];
type Query = Request['query'];
type Locals =
  RequestHandler extends RequestHandler<Dictionary, Body, Body, Query, infer L>
    ? L
    : Response['locals'];

/**
 * The params type of @types/express 4 allows no arrays. Params that have one, as for `*path`, are
 * intersected with that type so that ordinary middleware still fits.
 */
type ForExpress<P> = P extends Dictionary ? P : P & Dictionary;

type HandlerParams<Pattern, S extends Syntax, Parent> =
  IsLiteral<Pattern> extends true
    ? ForExpress<
        keyof Parent extends never
          ? ParamsOf<Pattern, S>
          : Flatten<Omit<Parent, keyof ParamsOf<Pattern, S>> & ParamsOf<Pattern, S>>
      >
    : Dictionary & Parent;

type OneOrMany<T> = T | readonly OneOrMany<T>[];

// The params are never inferred from the handlers: one plain middleware would loosen them for all.
type Handlers<P, ResBody, ReqBody, ReqQuery, L extends Locals> = OneOrMany<
  RequestHandler<NoInfer<P>, ResBody, ReqBody, ReqQuery, L>
>[];

type HandlersThenErrorHandler<P> = [
  ...OneOrMany<RequestHandler<P>>[],
  OneOrMany<ErrorRequestHandler<P>>,
];

type HandlerBehind<Earlier, P, Valid = ValidAfter<Earlier>, Sent = SentAfter<Earlier>> = (
  req: Request<P, Body, Body, Query, Locals> & (unknown extends Valid ? unknown : { valid: Valid }),
  res: unknown extends Sent ? Response<Body, Locals> : ContractResponse<Sent>,
  next: NextFunction,
) => unknown;

/**
 * Types each handler by the `validate` calls ahead of it. TypeScript infers `List` first, with
 * `unknown` for each inline handler; the other handlers keep their own types. With a spread
 * argument no handler has a known place, so all get one type. That type comes from `Whole`, since
 * TypeScript maps a spread as if it were all of `List`.
 */
type ValidatedHandlers<List extends unknown[], P, Whole = List> = {
  [I in keyof List]: number extends List['length']
    ? OneOrMany<HandlerBehind<Whole, P>>
    : unknown extends List[I]
      ? OneOrMany<HandlerBehind<Before<List, I>, P>>
      : List[I] extends OneOrMany<(...args: never[]) => unknown>
        ? List[I]
        : never;
};

/** Used as the type of `this`, it rules a signature out unless `List` has a `validate`. */
type IfValidating<List> = unknown extends ValidAfter<List> ? never : unknown;

/**
 * `router.get` and its like. The signatures with a `List` are for calls with a `validate`. The
 * second signature has its type parameters in the same order as Express's.
 */
export interface DeclareRoute<Self, S extends Syntax, Parent, NeedsPath = true> {
  <Pattern extends Path, const List extends unknown[]>(
    this: IfValidating<List>,
    path: Pattern,
    ...handlers: ValidatedHandlers<List, HandlerParams<Pattern, S, Parent>>
  ): Self;
  <
    Pattern extends string,
    P = HandlerParams<Pattern, S, Parent>,
    ResBody = Body,
    ReqBody = Body,
    ReqQuery = Query,
    L extends Locals = Locals,
  >(
    path: Pattern,
    ...handlers: Handlers<P, ResBody, ReqBody, ReqQuery, L>
  ): Self;
  <const List extends unknown[]>(
    this: NeedsPath extends true ? never : IfValidating<List>,
    ...handlers: ValidatedHandlers<List, Dictionary & Parent>
  ): Self;
  <Pattern extends string>(
    path: Pattern,
    ...handlers: HandlersThenErrorHandler<HandlerParams<Pattern, S, Parent>>
  ): Self;
}

/** `route.get` and its like. */
export interface AddHandlers<Self, Own> {
  <const List extends unknown[]>(
    this: IfValidating<List>,
    ...handlers: ValidatedHandlers<List, Own>
  ): Self;
  <P = Own, ResBody = Body, ReqBody = Body, ReqQuery = Query, L extends Locals = Locals>(
    ...handlers: Handlers<P, ResBody, ReqBody, ReqQuery, L>
  ): Self;
  (...handlers: HandlersThenErrorHandler<Own>): Self;
}

type Verb = Exclude<keyof ExpressRouter, 'use' | 'route' | 'param' | 'stack'> | 'query';

export type Route<P = Dictionary> = { [V in Verb]: AddHandlers<Route<P>, P> } & IRoute;

type Done = (error?: unknown) => void;

interface OwnMethods<Parent, S extends Syntax> {
  (req: IncomingMessage, res: ServerResponse, done: Done): void;
  handle(req: IncomingMessage, res: ServerResponse, done: Done): void;
  use: DeclareRoute<this, S, Parent, false>;
  route<Pattern extends string>(path: Pattern): Route<HandlerParams<Pattern, S, Parent>>;
  /** The route that ranks first, without running it. Throws a `URIError` on a malformed parameter. */
  find(method: string, path: string): FoundRoute | null;
  /** The link to the route that has `named(name)`. Throws a `TypeError` if the link would not reach that route. */
  url(name: string, params?: LooseValues, options?: LinkOptions): string;
  /** The table in rank order, through mounted polaris routers. */
  routes(): RouteInfo[];
  /** This router's routes and mounted routers in the order declared, as in Express 5. */
  listRoutes(): ListedRoute[];
  /** The layers that would run for a request, in order, and why. Runs no handler. */
  explain(method: string, url: string): Step[];
  /** What is doubtful in the table; `[]` if nothing is. */
  check(): Finding[];
  /** Removes what was declared with this method (or `'all'`) and path. Says whether there was any. */
  remove(method: string, path: Path): boolean;
}

/** `Parent` names the params that `mergeParams` brings in. */
export type Router<Parent extends object = NoParams, S extends Syntax = 'polaris'> = {
  [V in Verb]: DeclareRoute<Router<Parent, S>, S, Parent>;
} & OwnMethods<Parent, S> &
  ExpressRouter;

export interface RouterConstructor {
  /** The class of `req.route`. */
  readonly Route: new (path: Path) => Route;
  <Parent extends object = NoParams, S extends Syntax = 'polaris'>(
    options?: RouterOptions<S>,
  ): Router<Parent, NoInfer<S>>;
  new <Parent extends object = NoParams, S extends Syntax = 'polaris'>(
    options?: RouterOptions<S>,
  ): Router<Parent, NoInfer<S>>;
}

// The value is declared beside the type `Router`, because users' declaration files can name the
// type only if the entry point exports this very alias.
/** Makes a router, with or without `new`. */
export const Router = createRouter as unknown as RouterConstructor;
