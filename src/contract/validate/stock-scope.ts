import type { Next, Routed, Scope } from './scope';
import { listenToLayers, watchLayersOf, type LayerListener } from '../../express/layer-calls';
import { type App, routerIn } from '../../express/app-router';

type Request = Routed & {
  app?: App;
  res?: { headersSent: boolean };
};

/**
 * A scope in Express's own router. Express gives one `next` to all the handlers of a route, and
 * another to all the layers of a router, so a handler's `next` shows whether it belongs to this
 * scope.
 */
export class StockScope implements Scope, LayerListener {
  /** Known once the next handler has begun. */
  isRoute = false;
  private readonly route: Routed['route'];
  private readonly routerNext: Next | undefined;
  /**
   * The `next` that this scope's handlers get. A tracer may have wrapped the `next` of `validate`
   * itself, so we take it from the first handler after `validate`.
   */
  private ownNext: Next | undefined = undefined;
  private state: 'in a handler' | 'between handlers' | 'left' = 'between handlers';
  /** Express replaces `req.params` before it runs the param callbacks of another layer. */
  private params: unknown;
  private isError = false;
  private hasAnswered = false;

  /** `mounted` is what a polaris router further out is running, which may be the stock router itself. */
  constructor(
    private readonly req: Request,
    mounted: unknown,
  ) {
    this.route = req.route;
    this.routerNext = req.next;
    this.params = req.params;
    listenToLayers(req, this);
    [req.route, mounted, routerIn(req.app)].some(watchLayersOf);
  }

  isCurrent(): boolean {
    return this.state === 'between handlers'
      ? this.req.params === this.params
      : this.state !== 'left';
  }

  hasConcluded(): boolean {
    return this.req.route === this.route && (this.isError || this.hasAnswered);
  }

  enter(given: Next, next: Next, isError: boolean): Next {
    if (this.state === 'left') return next;
    if (this.ownNext === undefined) {
      this.ownNext = this.req.next === this.routerNext ? given : this.routerNext;
      this.isRoute = this.ownNext !== this.routerNext;
    }
    if (given === this.ownNext) {
      this.state = 'in a handler';
      return (signal) => {
        if (this.state !== 'left') {
          this.state = 'between handlers';
          this.params = this.req.params;
          this.hasAnswered = this.req.res?.headersSent === true;
          this.isError = Boolean(signal) && signal !== 'route' && signal !== 'router';
        }
        return next(signal);
      };
    }
    // While one of this scope's handlers runs, any other `next` is that of a router or route inside it.
    if (this.state === 'between handlers' || given === this.routerNext) {
      this.isError ||= isError && this.state === 'in a handler';
      this.state = 'left';
    }
    return next;
  }
}
