import { describe } from '../router/overtaking/describe';
import { sourceOf } from '../router/order/handler-source';
import { functionsOf, mayBeSkipped, mayPassOn } from '../router/order/passing';
import { patternsAbove, type Match } from '../router/order/match';
import { sharedDepth } from '../router/overtaking/covering';
import { groupBy } from '../pattern/maps';
import type { Layer } from '../router/registry/layer';
import { holdsRoutes } from '../router/registry/mounts';
import { joinPatterns } from '../pattern/syntax/join';
import type { Tree } from '../pattern/tree/nodes';
import { toSource } from '../pattern/tree/print';
import { isAlwaysAhead } from './always-ahead';
import { findExample, isExact } from '../router/examples/examples';
import { finding, type Finding } from './finding';
import { languageOf } from '../router/examples/language';
import { mendForDead } from './mends';
import type { MountedPattern } from './outline';
import { adviceOnMounts } from './rivals';
import { samplesOf } from '../router/examples/samples';
import { MAX_SEARCHES, UNNAMED_METHOD, ownMethods, type Survey } from './survey';

/** A path that the route (`own`) matches, and the layer (`by`) that ends the request before the route runs. */
interface Blocked {
  readonly path: string;
  readonly own: Match;
  readonly by: Match;
}

export interface DeadRoute {
  /** The route's first pattern. */
  readonly route: MountedPattern;
  readonly finding: Finding;
}

/** The routes that are certain never to run, once for each method. */
export function* deadRoutes(survey: Survey): Generator<DeadRoute> {
  const { declared } = survey;
  const mayJoinBetween = waysInAmong(declared);
  const places = groupBy(declared, ({ pattern }) => pattern);
  for (const [i, first] of declared.entries()) {
    const { layer } = first;
    if (!layer.route || first.pattern !== layer.patterns[0]) continue;
    const members = declared.slice(i, i + layer.patterns.length);
    if (members.some((member) => isPlainlyLive(member, survey))) continue;
    const { name } = first;
    for (const method of ownMethods(layer)) {
      const proof = proveDead(survey, members, method);
      // An `all` route is not dead while requests with other methods still reach it.
      const isAll = !layer.route.methods[method.toLowerCase()];
      if (!proof || (isAll && !proveDead(survey, members, UNNAMED_METHOD))) continue;
      const winners = [...new Map(proof.map(({ by }) => [by.layer, by])).values()];
      // A router may be mounted twice at one path, and its route then takes the requests itself.
      if (winners.some((each) => each.layer === layer || mayJoinBetween(each, first))) continue;
      const names = winners.map((each) =>
        !each.layer.route ? describe(each) : each.name === name ? `another ${name}` : each.name,
      );
      const advice = proof.map(({ own, by }) => adviceOnMounts(own, by)).find(Boolean) ?? '';
      const isMountedAgain = places.get(first.pattern)!.length > 1;
      const caution = isMountedAgain ? ' The same route may run under another mount.' : '';
      const message = winners.length
        ? `${method} ${name} never runs: its requests go to ${names.join(' or ')}.${caution}${advice}`
        : `${method} ${name} matches no request. Correct the pattern: a path begins with "/", holds no query, and arrives percent-encoded.`;
      const [blocked] = proof;
      const found = finding(
        'unreachable',
        [first, ...winners],
        { method, example: blocked?.path },
        message,
      );
      const mend = blocked && mendForDead(blocked.own, winners, survey.run(method, blocked.path));
      yield { route: first, finding: mend ? { ...found, mend } : found };
    }
  }
}

/** The members of a mount's array under which no request reaches the router, as in `use(['/api', '/api/v1'], router)`. */
export function* deadMounts({ declared }: Survey): Generator<Finding> {
  for (const { takenBy, pattern, joined, branch, layer } of declared) {
    if (!takenBy) continue;
    const taker = joinPatterns(branch.pattern, takenBy.source);
    const message = `The router is never reached under ${joined}: ${taker} comes first in the same array and takes its requests, so the rest of the prefix stays in the path.`;
    const parties = [joined, taker].map((name) => ({ name, layer }));
    yield {
      ...finding('unreachable', parties, {}, message),
      mend: `put ${String(pattern.source)} before ${String(takenBy.source)} in the array`,
    };
  }
}

/**
 * Gives a test of whether a layer between `taker` and `route` can bring a request to the route
 * after all. An error handler can, by calling `next()`. So can a layer that rewrites another
 * request to the route's URL or method.
 */
function waysInAmong(
  declared: readonly MountedPattern[],
): (taker: Match, route: MountedPattern) => boolean {
  const positions = new Map(declared.toReversed().map(({ layer, position }) => [layer, position]));
  let last = -1;
  const lastWayIn = declared.map(({ layer, position }) => {
    if (isWayIn(layer)) last = position;
    return last;
  });
  return (taker, route) =>
    (lastWayIn[route.position - 1] ?? -1) > (positions.get(taker.layer) ?? -1);
}

function isWayIn(layer: Layer): boolean {
  if (layer.arity === 4) return sourceOf(layer.untraced).mayRecover;
  const methods = layer.route ? ownMethods(layer) : ['GET'];
  const sources = methods.flatMap((method) => functionsOf(layer, method)).map(sourceOf);
  return !holdsRoutes(layer) && sources.some((each) => each.mayCallNext && each.mayRewrite);
}

/** Whether the route matches a sample path on which no other layer could end the request. That spares a trial request. */
function isPlainlyLive(route: MountedPattern, survey: Survey): boolean {
  const { pattern, branch } = route;
  return samplesOf(pattern).some(
    (path) =>
      (pattern.plain || (/^[!-~]*$/.test(path) && !/[?#]/.test(path) && pattern.exec(path))) &&
      !survey.mayBeBlocked(route, joinPatterns(branch.samplePath, path)),
  );
}

/** The blocked requests that together prove a route dead. Undefined if the route can run, or if no proof was found. */
function proveDead(
  survey: Survey,
  members: readonly MountedPattern[],
  method: string,
): Blocked[] | undefined {
  /** Null if the route runs for this path, and undefined if the route does not match the path. */
  const blockedAt = (path: string): Blocked | null | undefined => {
    const matches = survey.run(method, path);
    const own = members[0]!.matchIn(matches);
    const by =
      own &&
      matches.find(
        (match) =>
          match === own || !(mayPassOn(match.layer, method) || mayBeSkipped(match, own, matches)),
      );
    return own && (by === own ? null : { path, own, by: by! });
  };
  const samples = members.flatMap(({ samplePaths }) => samplePaths);
  const tried = [...samples, ...(method === 'OPTIONS' ? ['*'] : [])].map(blockedAt);
  if (tried.includes(null)) return undefined;

  // The proof is made below the mounts that the route shares with what blocks it.
  const { mounts } = members[0]!.branch;
  const own = mounts.map(({ pattern }) => pattern);
  const depth = Math.min(
    own.length,
    ...tried.flatMap((each) => (each ? sharedDepth(own, patternsAbove(each.by)) : [])),
  );
  const base = mounts[depth - 1]?.samplePaths[0] ?? '';
  const proof: Blocked[] = [];
  for (const { pattern } of members) {
    for (const form of pattern.forms) {
      const wanted = languageOf(own.slice(depth), pattern, form, 'wide');
      const covered =
        wanted &&
        cover(wanted, (path) => {
          const blocked =
            proof.length < MAX_SEARCHES ? blockedAt(joinPatterns(base, path)) : undefined;
          if (!blocked || sharedDepth(own, patternsAbove(blocked.by)) < depth) return undefined;
          if (!isAlwaysAhead(blocked.by, blocked.own, members, survey)) return undefined;
          proof.push(blocked);
          const { hit, mount } = blocked.by;
          const blocking = hit.pattern.forms.find((each) => each.covers(mount.path!))!;
          return languageOf(
            patternsAbove(blocked.by).slice(depth),
            hit.pattern,
            blocking,
            'narrow',
          );
        });
      if (!covered) return undefined;
    }
  }
  return proof;
}

/**
 * Whether every path of `wanted` is blocked. Finds a path, asks which pattern blocks it, and
 * searches again outside that pattern, until no path is left.
 */
function cover(wanted: Tree, blockerAt: (path: string) => Tree | undefined): boolean {
  const blockers: Tree[] = [];
  for (;;) {
    const example = findExample([wanted], blockers);
    if (typeof example === 'string') return example === 'none';
    const blocker = blockerAt(example.path);
    if (!blocker) return false;
    if (blocker.flags === wanted.flags && toSource(blocker.root) === toSource(wanted.root))
      return true;
    if (!isExact(blocker)) return false;
    blockers.push(blocker);
  }
}
