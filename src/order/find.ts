import type { Params } from '../match/params';
import type { Path, PatternSource } from '../syntax/read';
import { MAX_PATH_LENGTH } from '../dispatch/http';
import { tagOf } from '../registry/methods';
import { compareHits } from './order';
import type { Registry } from '../registry/registry';

export interface FoundRoute {
  /** The route's path as it was declared. */
  path: Path;
  /** The member of `path` that matched; `path` itself unless that is an array. */
  pattern: PatternSource;
  params: Params;
}

/** The route that ranks first. A query string is ignored. */
export function find(registry: Registry, method: string, path: string): FoundRoute | null {
  if (registry.settings.order === 'specificity' && path.length <= MAX_PATH_LENGTH) {
    const { table } = registry;
    const entry = table.bestPlain(path, tagOf(method));
    if (entry)
      return { path: entry.source, pattern: entry.source, params: table.plainParams(entry, path) };
    if (entry === null && !path.includes('?')) return null;
  }
  return findAmongAll(registry, method, path.split('?', 1)[0]!);
}

function findAmongAll(
  { table, settings }: Registry,
  method: string,
  path: string,
): FoundRoute | null {
  if (path.length > MAX_PATH_LENGTH) return null;
  const isRanked = settings.order === 'specificity';
  const hits = table
    .lookUp(path, tagOf(method), isRanked)
    .filter(({ owner }) => owner.serves(method));
  if (hits.length === 0) return null;
  const { owner, pattern, match } = hits.reduce((best, hit) =>
    isRanked && compareHits(hit, best, method).sign < 0 ? hit : best,
  );
  return { path: owner.declaredPath, pattern: pattern.source, params: pattern.params(path, match) };
}
