import { mayPassOn } from '../order/passing';
import type { Match } from '../order/match';
import { compareRanks } from '../rank/rank';
import { joinPatterns } from '../syntax/join';
import { findExample, pathOf } from './examples';
import { languageOf } from './language';
import type { Declared, Variant } from './outline';
import { Overlaps, mayEndAlike } from './overlaps';
import { MAX_SEARCHES, ownMethods, type Survey } from './survey';

/** A request that a route matches, and also a later layer that is at least as specific. */
export interface Contest {
  readonly method: string;
  readonly path: string;
  readonly matches: readonly Match[];
}

/** One for each such pair, as far as a path can be found. Each request comes once. */
export function* contests(survey: Survey): Generator<Contest> {
  const routes = new Overlaps<Variant>();
  const copies = new Map<string, number>();
  const seen = new Set<string>();

  for (const later of survey.declared) {
    if (later.layer.arity > 3) continue;
    const searches = new Map<Declared, number>();
    for (const y of later.variants) {
      if (!later.isPlain && survey.cutShort.has(later)) break;
      const isPlainPrefix = !later.layer.route && later.isPlain;
      const rivals = routes
        .find(y.sketch, isPlainPrefix)
        .filter((x) => x.declared.layer !== later.layer && mayEndAlike(x.sketch, y.sketch))
        .filter((x) => isOfInterest(survey, x, y))
        .sort((a, b) => a.declared.position - b.declared.position);
      for (const x of rivals) {
        const earlier = x.declared;
        const methods = sharedMethods(earlier, later);
        const count = searches.get(earlier) ?? 0;
        if (methods.length === 0 || count >= MAX_SEARCHES) continue;
        if (!(earlier.isPlain && later.isPlain) && !survey.maySearchFor(later)) continue;
        searches.set(earlier, count + 1);
        const path = sharedPath(x, y, (guess) => {
          const matches = survey.run(methods[0]!, guess);
          return Boolean(earlier.matchIn(matches) && later.matchIn(matches));
        });
        for (const method of path === undefined ? [] : methods) {
          if (seen.has(`${method} ${path}`)) continue;
          seen.add(`${method} ${path}`);
          yield { method, path: path!, matches: survey.run(method, path!) };
        }
      }
    }
    // A third copy of a route leads to no request that the first two do not.
    const { route } = later.layer;
    const key =
      route && `${later.joined} ${Object.keys(route.methods)} ${route.stack.at(-1)?.arity}`;
    if (key) copies.set(key, (copies.get(key) ?? 0) + 1);
    if (key && copies.get(key)! <= 2)
      for (const variant of later.variants) routes.add(variant.sketch, variant);
  }
}

/** Within one ranking it is no news that the more specific wins, unless the loser may be a guard. */
function isOfInterest(survey: Survey, x: Variant, y: Variant): boolean {
  const sign = compareRanks(x.rank, y.rank)?.sign ?? 0;
  if (sign <= 0) return sign === 0;
  const { branch, layer } = x.declared;
  if (survey.canSwitch || branch.root !== y.declared.branch.root) return true;
  return (
    Boolean(layer.route!.methods._all) ||
    ownMethods(layer).some((method) => mayPassOn(layer, method)) ||
    layer.route!.stack.some(({ arity }) => arity === 0)
  );
}

function sharedMethods({ layer: a }: Declared, { layer: b }: Declared): string[] {
  const methods = new Set([...ownMethods(a), ...ownMethods(b)]);
  return [...methods].filter((method) => a.serves(method) && b.serves(method));
}

function sharedPath(
  x: Variant,
  y: Variant,
  isShared: (path: string) => boolean,
): string | undefined {
  const found = x.declared.isPlain && y.declared.isPlain ? undefined : searched(x, y);
  return [found ?? [], blended(x, y), blended(y, x)].flat().find(isShared);
}

/** The sample of `y`, with the literal segments of `x` where `y` has none or has ended. */
function blended(x: Variant, y: Variant): string {
  const [ofX, ofY] = [x, y].map(({ declared }) => declared.samplePaths[0]!.split('/')) as [
    string[],
    string[],
  ];
  const literals = y.sketch.text.replace(/\x01$/, '').split('/'); // eslint-disable-line no-control-regex
  const length = y.declared.layer.route ? ofY.length : Math.max(ofX.length, ofY.length);
  return Array.from({ length }, (_, i) =>
    ofY[i] && literals[i] === ofY[i].toLowerCase() ? ofY[i] : (ofX[i] ?? ofY[i]),
  ).join('/');
}

/** Below the mounts that the two share, so that those need not be plain. */
function searched(x: Variant, y: Variant): string | undefined {
  const [a, b] = [x.declared.branch.mounts, y.declared.branch.mounts];
  let shared = 0;
  while (a[shared] && String(a[shared]!.pattern.source) === String(b[shared]?.pattern.source))
    shared++;
  const trees = [x, y].flatMap(({ declared: { branch, pattern }, form }) => {
    const mounts = branch.mounts.slice(shared).map((mount) => mount.pattern);
    return languageOf(mounts, pattern, form, 'wide') ?? [];
  });
  const path = trees.length === 2 ? pathOf(findExample(trees)) : undefined;
  return path && joinPatterns(a[shared - 1]?.samplePaths[0] ?? '', path);
}
