import { METHODS } from 'node:http';
import { printable } from '../../pattern/printable';
import type { Layer } from './layer';
import { getOrInsert } from '../../pattern/maps';

export interface GuardEntry {
  /** The entry as the user wrote it. */
  readonly text: string;
  /** An upper-case method, or `ALL`. */
  readonly method: string;
  readonly pattern: string;
}

/** One `guards` option. Its patterns are joined through the mounts below the outermost router that has it. */
export class GuardList {
  readonly entries: GuardEntry[] = [];
  private readonly byPattern = new Map<string, GuardEntry[]>();
  private readonly beginnings = new Set<string>();

  /** Throws a `TypeError` unless `given` is an array of entries. */
  constructor(given: unknown) {
    if (!Array.isArray(given))
      throw new TypeError("option guards must be an array, such as ['GET /users/:id']");
    for (const text of given) this.add(text);
  }

  add(text: unknown): void {
    const [, verb = '', pattern = ''] =
      (typeof text === 'string' && /^(\S+) +(.*)$/s.exec(text)) || [];
    const method = verb.toUpperCase();
    if (method !== 'ALL' && !METHODS.includes(method)) {
      const shown = typeof text === 'string' ? `"${printable(text)}"` : `of type ${typeof text}`;
      throw new TypeError(
        `option guards has an entry ${shown}. It takes a method and a pattern, such as 'GET /users/:id'`,
      );
    }
    const entry = { text: text as string, method, pattern };
    this.entries.push(entry);
    getOrInsert(this.byPattern, pattern, () => []).push(entry);
    for (let end = 0; end <= pattern.length; end++) this.beginnings.add(pattern.slice(0, end));
  }

  /** Whether an entry may name a route below this mount path. */
  reachesBelow(mountPath: string): boolean {
    return this.beginnings.has(mountPath.replace(/\/$/, ''));
  }

  /**
   * The entries that name a route's path, whatever their method. A route declared with
   * `['/a', '/b']` is named by `/a`, by `/b` or by `/a,/b`.
   */
  entriesFor(route: Layer, mountPath: string): GuardEntry[] {
    const names = route.patternsBelow(mountPath);
    if (names.length > 1) names.push(names.join(','));
    return names.flatMap((name) => this.byPattern.get(name) ?? []);
  }

  has(route: Layer, mountPath: string, requestMethod: string): boolean {
    // Express routes a request whatever the case of `req.method`, which an override may have set.
    const wanted = String(requestMethod).toUpperCase();
    return this.entriesFor(route, mountPath).some(
      ({ method }) =>
        method === wanted || method === 'ALL' || (method === 'GET' && wanted === 'HEAD'),
    );
  }
}
