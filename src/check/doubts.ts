import { entryFor } from '../router/overtaking/describe';
import { chainTo, rankFrom, type Match } from '../router/order/match';
import { isRoute, overtakings, type Overtaking } from '../router/overtaking/overtaken';
import { trace } from '../router/order/trace';
import { byRank } from '../pattern/rank/rank';
import { GuardList } from '../router/registry/guard-list';
import { visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Rules } from '../router/registry/settings';
import type { Tree } from '../pattern/tree/nodes';
import { findExample, isExact, type Example } from '../router/examples/examples';
import { languageOf, roughLanguageOf } from '../router/examples/language';
import type { Declared, Variant } from './outline';
import { blended } from './pairs';
import { MAX_SEARCHES, type Survey } from './survey';
import { suspicions, type Suspicion } from './suspicions';

/** A change in doubt, and the request that shows it. */
export interface Doubt {
  readonly overtaking: Overtaking;
  readonly matches: readonly Match[];
  readonly path: string;
}

/** What one request says of a suspicion: it shows a doubt, or that none can be, or neither, perhaps since a match is in the way. */
type Outcome = { readonly doubt: Doubt } | 'cleared' | { readonly obstacle: Match | undefined };

/**
 * Finds a change in doubt for each route that has one, under the rules that `rulesOf` gives.
 * Invariant: with their entries in `guards`, no other is left but at the layers in `unsure`.
 */
export class DoubtSearch {
  readonly doubts: Doubt[] = [];
  readonly unsure = new Set<Declared>();
  private readonly kept = new GuardList([]);
  /** The routes that have proved to be guards, each with a method. */
  private readonly held = new Set<string>();

  constructor(
    private readonly survey: Survey,
    private readonly rulesOf: (registry: Registry) => Rules,
    private readonly isWanted: (layer: Declared) => boolean,
  ) {}

  /** A route that is kept can itself be taken ahead of others, so this goes on until nothing is new. */
  run(known: readonly string[]): void {
    const { survey, kept, doubts, unsure, isWanted } = this;
    if (!survey.declared.some(isWanted)) return;
    for (const entry of known) kept.add(entry);
    for (let count = -1; count < doubts.length;) {
      count = doubts.length;
      unsure.clear();
      for (const suspicion of suspicions(survey, this.rulesOf, kept)) {
        const [{ declared: route }, { declared: later }] = suspicion.variants;
        const { method } = suspicion;
        const isHeld =
          this.held.has(`${route.position} ${method}`) ||
          kept.has(route.layer, route.branch.pattern, method);
        if (!isHeld && (isWanted(route) || isWanted(later)) && !this.settle(suspicion))
          unsure.add(route);
      }
    }
    // The outline enters a router that is mounted on itself once, and joins only so many forms of mounts.
    for (const each of survey.declared) {
      const isCutOff = each.below ? each.below.lacksJoins : visibleBelow(each.layer);
      if (isCutOff && isWanted(each) && (kept.entries.length > 0 || each.branch.rules.acrossMounts))
        unsure.add(each);
    }
  }

  /** Tries a path that all of them match, and then another outside whatever was in the way. False if that leads nowhere. */
  private settle(suspicion: Suspicion): boolean {
    const variants = suspicion.variants as readonly Variant[];
    const [x, y] = suspicion.variants;
    const obstacles: Tree[] = [];
    let outcome = this.try(suspicion, blended(x, y));
    while (outcome !== 'cleared' && 'obstacle' in outcome) {
      if (obstacles.length === MAX_SEARCHES || !this.survey.maySearchFor(y.declared)) return false;
      const example = sharedPath(variants, obstacles);
      if (typeof example === 'string') return example === 'none';
      outcome = this.try(suspicion, example.path);
      if (outcome === 'cleared' || 'doubt' in outcome) break;
      const tree = outcome.obstacle && exactLanguageOf(outcome.obstacle, x.declared);
      if (!tree) return false;
      obstacles.push(tree);
    }
    if (outcome === 'cleared') return true;
    this.doubts.push(outcome.doubt);
    this.kept.add(entryFor(outcome.doubt.overtaking.route));
    return true;
  }

  private try({ variants, method }: Suspicion, path: string): Outcome {
    const matches = trace(this.survey.registry, method, path, (registry) => {
      const rules = this.rulesOf(registry);
      return { ...rules, guards: [...rules.guards, this.kept] };
    });
    const found = variants.map((variant) => variant!.declared.matchIn(matches));
    const [route, overtaker] = found;
    if (route?.isGuard) {
      this.held.add(`${variants[0].declared.position} ${method}`);
      return 'cleared';
    }
    const [overtaking] = overtakings(matches, (match) => match === route);
    if (overtaking && !overtaking.isHarmless) return { doubt: { overtaking, matches, path } };

    for (const [i, match] of found.entries()) {
      const variant = variants[i]!;
      // Another member of a mount's array may have taken the path.
      if (!match)
        return { obstacle: matches.find((each) => hasSameLayers(each, variant.declared)) };
      if (match.hit.form !== variant.form) return { obstacle: match };
      const isSharedOnly = variant.declared.branch.mounts.every(
        (mount) =>
          mount.pattern.plain ||
          variants.every((each) => each!.declared.branch.mounts.includes(mount)),
      );
      if (!isSharedOnly && byRank(rankFrom(undefined, match), variant.rank) !== 0)
        return { obstacle: undefined };
    }
    // A guard that a later route takes along here may go ahead by itself elsewhere.
    const isExcused =
      overtaking &&
      overtaking.latest !== overtaker &&
      (overtaker!.layer.isGuard(method) || !isRoute(overtaker!));
    return isExcused ? { obstacle: overtaking.latest } : 'cleared';
  }
}

function sharedPath(variants: readonly Variant[], obstacles: readonly Tree[]): Example {
  const trees = variants.flatMap(
    ({ declared: { branch, pattern }, form }) =>
      roughLanguageOf(
        branch.mounts.map((mount) => mount.pattern),
        pattern,
        form,
      ) ?? [],
  );
  return trees.length === variants.length ? findExample(trees, obstacles) : 'unknown';
}

function hasSameLayers(match: Match, declared: Declared): boolean {
  const layers = [...declared.branch.mounts, declared];
  return (
    match.layer === declared.layer &&
    chainTo(match).every(({ layer }, i) => layer === layers[i]?.layer)
  );
}

/** The paths that take a match's way, where those are known. Mounts that it shares with `route` take the same off both. */
function exactLanguageOf(match: Match, route: Declared): Tree | undefined {
  const mounts = chainTo(match)
    .slice(0, -1)
    .map(({ hit }) => hit.pattern);
  const { owner, member, form } = match.hit;
  const pattern = owner.patterns[member]!;
  const isShared = mounts.every(
    (mount, i) => mount.plain || mount === route.branch.mounts[i]?.pattern,
  );
  const isPlain = mounts.every(({ plain }) => plain) && (pattern.plain || pattern.options.end);
  const tree = isPlain
    ? languageOf(mounts, pattern, form, 'narrow')
    : isShared
      ? roughLanguageOf(mounts, pattern, form)
      : undefined;
  return tree && isExact(tree) ? tree : undefined;
}
