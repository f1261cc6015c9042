import type { Next, Request, Response } from '../router/dispatch/http';
import type { Handler } from '../router/registry/handler';

// The parts of Express's own router that we rely on, in both versions.

export interface StockLayer {
  handle: Handler;
  name: string;
  route?: StockRoute;
  /** Express 4, and 5 up to router 2.2: the text that last matched. */
  path?: string;
  /** Express 5 from router 2.3: the path as declared. */
  rawPath?: unknown;
  keys?: unknown[];
  method?: string;
  handleRequest?(req: Request, res: Response, next: Next): void;
  handleError?(error: unknown, req: Request, res: Response, next: Next): void;
  handle_request?(req: Request, res: Response, next: Next): void;
  handle_error?(error: unknown, req: Request, res: Response, next: Next): void;
}

export type StockRoute = { path: unknown; stack: StockLayer[] } & Record<
  'all' | 'get',
  (handle: Handler) => unknown
>;

export interface StockRouter {
  stack: StockLayer[];
  params: Record<string, Handler[]>;
  caseSensitive?: boolean;
  strict?: boolean;
  mergeParams?: boolean;
  use(...args: unknown[]): unknown;
  route(path: unknown): StockRoute;
  handle(req: object, res: object, done: () => void): void;
  /** Express 4 only. */
  process_params?(layer: StockLayer, called: object, req: Request, res: Response, done: Next): void;
}

/** A function that runs a layer through Express's own method, which is what agents hook. */
export function runnerOf(layer: StockLayer, takesErrors: boolean): Handler | undefined {
  type Runner = (...args: never[]) => void;
  const runner: Runner | undefined = takesErrors ? errorRunner(layer) : requestRunner(layer);
  return runner as Handler | undefined;
}

function requestRunner(layer: StockLayer): StockLayer['handleRequest'] {
  if (layer.handleRequest) return (req, res, next) => layer.handleRequest!(req, res, next);
  return layer.handle_request && ((req, res, next) => layer.handle_request!(req, res, next));
}

function errorRunner(layer: StockLayer): StockLayer['handleError'] {
  if (layer.handleError) return (...args) => layer.handleError!(...args);
  return layer.handle_error && ((...args) => layer.handle_error!(...args));
}
