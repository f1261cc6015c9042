import { oncePer } from '../pattern/maps';
import { DEFAULT_READ_OPTIONS, type ReadOptions } from '../pattern/syntax/options';
import { Pattern } from '../router/table/pattern';
import { matcherFor } from './layers';
import { ROUTE_QUESTIONS, isPatched, type StockLayer, type StockRouter } from './stock';

/** A method that only Express's own search for the next layer calls, and that we therefore skip. */
interface SkippedMethod {
  readonly owner: Record<string, unknown>;
  readonly name: string;
  /** How users would name it, such as `Layer.prototype.match`. */
  readonly label: string;
  /** The value that the method had when we last found it unpatched. */
  unpatched: unknown;
}

/** The `match` of path-to-regexp 8, with which Express 5 compiles a pattern. */
type Compile = (
  path: string,
  options: { sensitive?: boolean; trailing: boolean; end: boolean },
) => unknown;

/** What we know of one copy of Express. An app and its dependencies can have several. */
export class ExpressCopy {
  readonly major: 4 | 5;
  /** The path-to-regexp that this copy loads. Only `polaris-router/register` looks for it. */
  pathToRegexp: unknown = undefined;
  /** The causes that we have warned of, so that an app with many routers gets each warning once. */
  readonly causesTold = new Set<string>();
  /** The skipped methods that some code has replaced. */
  patched: string[] = [];
  private readonly skipped: SkippedMethod[] = [];
  private readonly watched = new WeakSet<object>();

  /** `methods` is the prototype of this copy's routers. */
  constructor(readonly methods: StockRouter) {
    this.major = methods.process_params ? 4 : 5;
    this.watch(methods, this.major === 4 ? 'Router' : 'Router.prototype', [
      'handle',
      'process_params',
    ]);
  }

  /** How to read a pattern exactly as this Express does. */
  get reading(): NonNullable<ReadOptions['express']> {
    return { pathToRegexp: this.pathToRegexp, omitsStatusCode: this.major === 5 && this.isOlder };
  }

  /**
   * True for Express 4, and for Express 5 before router 2.3. Where a mount has added a leading
   * slash to `req.url`, these versions take it off again even if middleware has rewritten the URL.
   */
  get isOlder(): boolean {
    return !('listRoutes' in this.methods);
  }

  /** Whether this Express takes a pattern, and gives it the meaning that we do. */
  reads({ source, options, plain }: Pattern): boolean {
    return (
      options.syntax === `express${this.major}` || typeof source !== 'string' || Boolean(plain)
    );
  }

  /** While `declare` runs, a pattern that Express 5 refuses, such as `/:id?`, gets Express 4's meaning. */
  takingOldPatterns(declare: () => unknown): unknown {
    const parser = this.pathToRegexp as { match: Compile } | undefined;
    if (this.major === 4 || !parser) return declare();
    const { match } = parser;
    parser.match = (path, options) => {
      try {
        return match(path, options);
      } catch (refusal) {
        return compileAsExpress4(path, options, refusal);
      }
    };
    try {
      return declare();
    } finally {
      parser.match = match;
    }
  }

  /** Express does not export the prototype of its layers, so we take it from those that it makes. */
  noteLayer(layer: StockLayer): void {
    this.watch(Object.getPrototypeOf(layer) as object, 'Layer.prototype', ['match']);
    if (layer.route)
      this.watch(Object.getPrototypeOf(layer.route) as object, 'Route.prototype', ROUTE_QUESTIONS);
  }

  /** Brings `patched` up to date. */
  lookForPatches(): void {
    if (this.patched.length > 0) this.patched = [];
    for (const method of this.skipped) {
      const current = method.owner[method.name];
      if (current === method.unpatched) continue;
      if (isPatched(method.owner, method.name)) this.patched.push(method.label);
      else method.unpatched = current;
    }
  }

  private watch(prototype: object, prefix: string, names: readonly string[]): void {
    if (this.watched.has(prototype)) return;
    this.watched.add(prototype);
    const owner = prototype as SkippedMethod['owner'];
    for (const name of names.filter((each) => each in owner))
      this.skipped.push({ owner, name, label: `${prefix}.${name}`, unpatched: undefined });
  }
}

function compileAsExpress4(
  path: string,
  { sensitive = false, trailing, end }: Parameters<Compile>[1],
  refusal: unknown,
): unknown {
  const syntax = 'express4';
  try {
    return matcherFor(
      new Pattern(path, {
        ...DEFAULT_READ_OPTIONS,
        syntax,
        sensitive,
        strict: !trailing,
        end,
        express: {},
      }),
    );
  } catch {
    throw refusal;
  }
}

export const copyWith = oncePer((methods: StockRouter) => new ExpressCopy(methods));
