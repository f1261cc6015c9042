import type { Request, RequestHandler, Response } from 'express';
import type { Line } from './lines';

/** How a request ended. */
export type Answer =
  | { readonly by: 'line'; readonly line: Line; readonly params: Request['params'] }
  /** A 405, or the automatic answer to OPTIONS. */
  | { readonly by: 'router'; readonly status: number; readonly allow: string }
  | { readonly by: 'error'; readonly status: number; readonly message: string }
  | { readonly by: 'nobody' };

export interface Exchange {
  readonly answer: Answer;
  /** The lines that ran and called `next()`, in order. */
  readonly passed: readonly Line[];
}

/** The part of a response that the router writes to, and what the lines' handlers note on it. */
class PageResponse {
  statusCode = 200;
  headersSent = false;
  readonly passed: Line[] = [];
  private allow = '';

  constructor(private readonly onEnd: (exchange: Exchange) => void) {}

  setHeader(name: string, value: unknown): void {
    if (name.toLowerCase() === 'allow') this.allow = String(value);
  }

  send(): void {
    this.end();
  }

  end(): void {
    this.finish({ by: 'router', status: this.statusCode, allow: this.allow });
  }

  finish(answer: Answer): void {
    this.headersSent = true;
    this.onEnd({ answer, passed: this.passed });
  }
}

const ours = (res: Response): PageResponse => res as unknown as PageResponse;

/** The handler declares no `next`, since the router goes by that to tell a route from a guard. */
export function answering(line: Line): RequestHandler {
  return (req, res) => ours(res).finish({ by: 'line', line, params: req.params });
}

export function passing(line: Line): RequestHandler {
  return (_req, res, next) => {
    ours(res).passed.push(line);
    next();
  };
}

/** Sends a request through the router, as an Express app that has nothing else would. */
export function send(router: RequestHandler, method: string, url: string): Promise<Exchange> {
  return new Promise((resolve) => {
    const res = new PageResponse(resolve);
    // Node's server refuses such a request before any router sees it.
    if (!/^(?:[/*]|[a-z]+:\/\/)/i.test(url))
      return res.finish({ by: 'error', status: 400, message: 'A URL begins with "/".' });
    router(
      { method, url, headers: {} } as Request,
      res as unknown as Response,
      (error?: unknown) => {
        if (!error) return res.finish({ by: 'nobody' });
        const { status = 500, message } = error as Error & { status?: number };
        res.finish({ by: 'error', status, message });
      },
    );
  });
}
