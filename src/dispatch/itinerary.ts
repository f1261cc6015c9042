import type { Table } from '../table/table';
import type { Request } from './http';
import type { Layer, LayerHit } from './layer';
import { EVERY_TAG, USE_TAG, tagOf } from './methods';
import { bySpecificity, wouldRun } from './order';
import { warnOfOvertaken } from './overtaken';
import type { Registry } from './registry';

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
  private done: Set<Layer> | undefined;
  // What the queue was planned for.
  private url: string | undefined;
  private method = '';
  private isFailing = false;
  private version = -1;

  constructor(private readonly registry: Registry) {
    this.table = registry.table;
  }

  next({ url, method }: Request, path: string, error: unknown): LayerHit | undefined {
    const { settings, version } = this.registry;
    const isFailing = Boolean(error);
    const isDiverted = url !== this.url || method !== this.method || isFailing !== this.isFailing;
    if (isDiverted || isFailing || settings.order === 'registration') this.floor = this.current;
    if (isDiverted || version !== this.version) {
      this.rememberDone();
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
  private declared(path: string): LayerHit[] {
    const { method } = this;
    const meetsAll = method === 'HEAD' || method === 'OPTIONS' || path.includes('%');
    return this.remaining(path, meetsAll ? EVERY_TAG : tagOf(method) | USE_TAG, false);
  }

  private ranked(path: string): LayerHit[] {
    const { method, isFailing, registry } = this;
    const tags = isFailing ? USE_TAG : method === 'OPTIONS' ? EVERY_TAG : tagOf(method) | USE_TAG;
    const hits = this.remaining(path, tags, !isFailing);
    const runs = (hit: LayerHit): boolean =>
      wouldRun(hit, method, path, isFailing, registry.settings);
    const running = hits.every(runs) ? hits : hits.filter(runs);
    if (isFailing) return running;
    const ordered = bySpecificity(running, method);
    if (ordered !== running) warnOfOvertaken(ordered, method);
    if (method !== 'OPTIONS') return ordered;
    return interleave(
      ordered,
      hits.filter((hit) => hit.owner.route && !runs(hit)),
    );
  }

  private remaining(path: string, tags: number, isRanked: boolean): LayerHit[] {
    const { floor, done } = this;
    const hits = this.table.lookUp(path, tags, isRanked);
    if (floor < 0 && done === undefined) return hits;
    return hits.filter(({ owner }) => owner.index > floor && !done?.has(owner));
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
function interleave(running: readonly LayerHit[], passive: readonly LayerHit[]): LayerHit[] {
  const queue: LayerHit[] = [];
  let met = 0;
  for (const hit of running) {
    while (met < passive.length && passive[met]!.owner.index < hit.owner.index)
      queue.push(passive[met++]!);
    queue.push(hit);
  }
  return queue.concat(passive.slice(met));
}
