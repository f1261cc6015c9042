import { LONG_PATH } from '../match/reading';
import { compareRanks } from '../rank/rank';
import type { LayerHit } from '../registry/layer';
import { RARE_TAG, USE_TAG, tagOf } from '../registry/methods';
import { declarations, type Registry } from '../registry/registry';
import { UNUSUAL, urlBelow } from './address';
import { looksIntoMounts, type Itinerary } from './itinerary';

// Most requests meet some guards and then one route, and need no plan: the first of the layers that
// are left goes next if it is a guard, or if it outranks all the others. Planning takes twice as long.

/** With these methods a request also meets routes that do not serve it. */
const UNUSUAL_METHODS = tagOf('HEAD') | tagOf('OPTIONS') | RARE_TAG;

/** False if the request is sure to need a plan in any router. */
export function isRoutineRequest(url: string, queryLength: number, tag: number): boolean {
  return (
    queryLength !== UNUSUAL &&
    // A plan would repeat the lookup, which on a long path is most of the work.
    url.length - queryLength < LONG_PATH &&
    (tag & UNUSUAL_METHODS) === 0
  );
}

/** False if any request is sure to need a plan in this router. */
export function isRoutineRouter(registry: Registry, ranker: Itinerary | undefined): boolean {
  if (ranker !== undefined && registry.settings.methodNotAllowed) return false;
  return (
    registry.isPlain === true || !(registry.hasParamCallbacks || registry.settings.matchedOnly)
  );
}

/** Whether there was a plain lookup, and nothing that it depends on has changed. */
export function isStillRoutine(itinerary: Itinerary, url: string, method: string): boolean {
  return (
    itinerary.declarations === declarations.count &&
    // For one and the same string, `===` takes twice as long.
    Object.is(url, itinerary.url) &&
    Object.is(method, itinerary.method)
  );
}

/**
 * The next layer of a plain lookup that still holds, if it takes no plan to tell. Such a layer will
 * run, and its parameters need no decoding. Null if none is left.
 */
export function routineStop(itinerary: Itinerary): LayerHit | null | undefined {
  const { hits, cursor } = itinerary;
  if (cursor === hits.length) return null;
  const hit = hits[cursor]!;
  const isOnly = cursor + 1 === hits.length && itinerary.ranker === undefined;
  if (!isOnly && hit.owner.route !== undefined && !goesNext(hit, itinerary)) return undefined;
  itinerary.cursor = cursor + 1;
  return hit;
}

function goesNext(route: LayerHit, itinerary: Itinerary): boolean {
  const { registry, hits, cursor, method, tag } = itinerary;
  const isAlone = cursor + 1 === hits.length;
  let hasRivalAbove = false;
  for (let above = itinerary.ranker; above !== undefined; above = above.ranker)
    for (let i = above.cursor; i < above.hits.length; i++)
      hasRivalAbove ||= mayCompete(above.hits[i]!, above);
  if (isAlone && !hasRivalAbove) return true;
  if (!registry.isRanked || route.owner.isGuard(method, tag)) return true;
  return !hasRivalAbove && outranksTheRest(route, itinerary);
}

function outranksTheRest(route: LayerHit, itinerary: Itinerary): boolean {
  const { hits, cursor } = itinerary;
  for (let i = cursor + 1; i < hits.length; i++) {
    const later = hits[i]!;
    if (!mayCompete(later, itinerary)) continue;
    if (!ranksAlone(itinerary) || routerRankedAt(later, itinerary)) return false;
    if ((compareRanks(route.form.rank, later.form.rank)?.sign ?? 0) >= 0) return false;
  }
  return true;
}

/** Behind plain mounts, the layers of one router rank among themselves as they do alone. */
function ranksAlone({ ranker }: Itinerary): boolean {
  if (ranker === undefined) return true;
  const isPlain =
    ranker.place === undefined && ranker.hits[ranker.cursor - 1]!.layout !== undefined;
  return isPlain && ranksAlone(ranker);
}

/** `use('/')` outranks no route, and nor does a router there that has nothing else for the path. */
function mayCompete(later: LayerHit, itinerary: Itinerary): boolean {
  const router = routerRankedAt(later, itinerary);
  if (router === undefined) return !later.takesEverything;
  if (!router.isRanked) return true;
  const { table } = router;
  const path = itinerary.path!;
  const tags = itinerary.tag | USE_TAG;
  if (later.takesEverything) return table.hasEmptyMount || table.mayHavePatternFor(path, tags);
  return table.lookUp(urlBelow(path, later.prefixOf(path)), tags, false).length > 0;
}

function routerRankedAt({ owner }: LayerHit, itinerary: Itinerary): Registry | undefined {
  return looksIntoMounts(itinerary) ? owner.mounted : undefined;
}
