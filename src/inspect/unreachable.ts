import type { Layer, LayerHit } from '../registry/layer';
import { treeOf } from '../table/pattern';
import type { Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { findExample, isExact } from './examples';
import type { Finding } from './finding';
import { samplePaths } from './samples';
import { MAX_SEARCHES, ownMethods, type Survey } from './survey';

interface Shadow {
  /** The routes that take its requests; none if it matches no path at all. */
  readonly by: Layer[];
  readonly path: string | undefined;
}

/** A duplicate is left out if `known` already has it as a tie. */
export function* unreachable(survey: Survey, known: readonly Finding[]): Generator<Finding> {
  for (const layer of survey.layers) {
    for (const method of ownMethods(layer)) {
      const shadow = findShadow(survey, layer, method);
      if (!shadow) continue;
      const name = survey.nameOf(layer);
      const winners = shadow.by.map((each) => survey.nameOf(each));
      const isKnownTie = known.some(
        (each) =>
          each.kind === 'tie' &&
          each.method === method &&
          String(each.patterns) === String([...winners, name]),
      );
      if (isKnownTie) continue;
      const message = winners.length
        ? `${method} ${name} never ranks first: its requests go to ${winners.join(' or ')}.`
        : `${method} ${name} matches no request: a path begins with "/", holds no query, and arrives percent-encoded.`;
      yield {
        kind: 'unreachable',
        method,
        patterns: [name, ...winners],
        ...survey.example(shadow.path),
        message,
      };
    }
  }
}

/**
 * Proves that a route never ranks first: it looks for a path that the route matches, learns which
 * form wins there, and looks again outside that form, until no path is left. Undefined if the route
 * can win, and also if there is no proof.
 */
function findShadow(survey: Survey, layer: Layer, method: string): Shadow | undefined {
  const winnerAt = (path: string): LayerHit | undefined => firstRoute(survey, layer, method, path);
  const samples = [...samplePaths(layer), ...(method === 'OPTIONS' ? ['*'] : [])];
  if (samples.some((path) => winnerAt(path)?.owner === layer)) return undefined;

  const by = new Set<Layer>();
  let searches = 0;
  let path: string | undefined;
  for (const candidate of survey.candidatesOf(layer)) {
    const own = treeOf(candidate);
    const blockers: Tree[] = [];
    for (
      let example = findExample([own]);
      example !== 'none';
      example = findExample([own], blockers)
    ) {
      if (example === 'unknown' || ++searches > MAX_SEARCHES) return undefined;
      const winner = winnerAt(example.path);
      if (!winner || winner.owner === layer) return undefined;
      by.add(winner.owner);
      path ??= example.path;
      const blocker = treeOf(
        survey.candidatesOf(winner.owner).find(({ form }) => form === winner.form)!,
      );
      if (blocker.flags === own.flags && toSource(blocker.root) === toSource(own.root)) break;
      if (!isExact(blocker)) return undefined;
      blockers.push(blocker);
    }
  }
  return { by: [...by], path };
}

/** Guards aside, which pass requests on. Undefined unless `layer` itself matches. */
function firstRoute(
  survey: Survey,
  layer: Layer,
  method: string,
  path: string,
): LayerHit | undefined {
  const hits = survey.run(method, path).filter(({ owner }) => !owner.isGuard(method));
  return hits.some(({ owner }) => owner === layer) ? hits[0] : undefined;
}
