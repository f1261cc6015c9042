import { hitsOf, type Entry } from '../table/entry';
import type { Table } from '../table/table';
import { MAX_PATH_LENGTH, type Request } from '../dispatch/http';
import type { Layer, LayerHit } from '../registry/layer';
import { EVERY_TAG, USE_TAG, tagOf } from '../registry/methods';
import { bySpecificity, thoseThatRun } from './order';
import { warnOfOvertaken } from './overtaken';
import type { Registry } from '../registry/registry';

const MEETS_OTHER_ROUTES = tagOf('HEAD') | tagOf('OPTIONS');
const NONE: readonly LayerHit[] = [];

/** Decides which layer one request meets next in one router. */
export class Itinerary {
  /** The index of the layer last given out. */
  current = -1;
  /** Held from the start, so that `remove` does not reach a request in flight. */
  readonly table: Table<Layer>;
  private queue = NONE;
  private cursor = 0;
  /** Only layers declared after this index may still run. */
  private floor = -1;
  private done: Set<Layer> | undefined = undefined;
  // What the queue was planned for.
  private url = '';
  private method = '';
  private isFailing = false;
  private version = -1;

  constructor(private readonly registry: Registry) {
    this.table = registry.table;
  }

  /**
   * In place of the first `next`, if it would give a plain route and leave nothing after it.
   * A URL that passes has no query or escape, so it is its own path and need not be parsed.
   */
  soleRoute({ url, method }: Request): Entry<Layer> | undefined {
    const tag = tagOf(method);
    const entry = url && url.length <= MAX_PATH_LENGTH ? this.table.solePlain(url, tag) : undefined;
    if (entry === undefined || (entry.sureTags & tag & ~MEETS_OTHER_ROUTES) === 0) return undefined;
    this.url = url;
    this.method = method;
    this.version = this.registry.version;
    this.queue = hitsOf(entry);
    this.cursor = 1;
    this.current = entry.owner.index;
    return entry;
  }

  next({ url, method }: Request, path: string, error: unknown): LayerHit | undefined {
    const { settings, version } = this.registry;
    const isFailing = Boolean(error);
    const isDiverted =
      this.version < 0 ||
      url !== this.url ||
      method !== this.method ||
      isFailing !== this.isFailing;
    if (isDiverted || isFailing || settings.order === 'registration') this.floor = this.current;
    if (isDiverted || version !== this.version) {
      if (this.cursor > 0) this.rememberDone();
      this.url = url;
      this.method = method;
      this.isFailing = isFailing;
      this.version = version;
      this.queue = settings.order === 'registration' ? this.declared(path) : this.ranked(path);
      this.cursor = 0;
    }
    if (this.cursor === this.queue.length) return undefined;
    const hit = this.queue[this.cursor++]!;
    this.current = hit.owner.index;
    return hit;
  }

  /** Express also meets routes of other methods. That shows on HEAD, OPTIONS and malformed escapes. */
  private declared(path: string): readonly LayerHit[] {
    const tag = tagOf(this.method);
    const meetsAll = (tag & MEETS_OTHER_ROUTES) !== 0 || path.includes('%');
    return this.remaining(path, meetsAll ? EVERY_TAG : tag | USE_TAG, false);
  }

  private ranked(path: string): readonly LayerHit[] {
    const { method, isFailing } = this;
    const tags = isFailing ? USE_TAG : method === 'OPTIONS' ? EVERY_TAG : tagOf(method) | USE_TAG;
    const hits = this.remaining(path, tags, !isFailing);
    const running = thoseThatRun(hits, method, path, isFailing);
    if (isFailing) return running;
    const ordered = bySpecificity(running, method);
    if (ordered !== running) warnOfOvertaken(ordered, method);
    return method === 'OPTIONS' ? withOtherRoutes(ordered, hits) : ordered;
  }

  private remaining(path: string, tags: number, isRanked: boolean): readonly LayerHit[] {
    const hits = this.table.lookUp(path, tags, isRanked);
    if (this.floor < 0 && this.done === undefined) return hits;
    return hits.filter(({ owner }) => owner.index > this.floor && !this.done?.has(owner));
  }

  private rememberDone(): void {
    for (let i = 0; i < this.cursor; i++) {
      const { owner } = this.queue[i]!;
      if (owner.index > this.floor && owner.serves(this.method))
        (this.done ??= new Set()).add(owner);
    }
  }
}

/** Routes that only add to the OPTIONS answer are met before the first layer declared after them. */
function withOtherRoutes(
  running: readonly LayerHit[],
  all: readonly LayerHit[],
): readonly LayerHit[] {
  const passive = all.filter(({ owner }) => !owner.serves('OPTIONS'));
  const queue: LayerHit[] = [];
  let met = 0;
  for (const hit of running) {
    while (met < passive.length && passive[met]!.owner.index < hit.owner.index)
      queue.push(passive[met++]!);
    queue.push(hit);
  }
  return queue.concat(passive.slice(met));
}
