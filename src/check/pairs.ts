import type { Tree } from '../pattern/tree/nodes';
import { findExample, type Example } from '../router/examples/examples';
import { roughLanguageOf } from '../router/examples/language';
import type { Layer } from '../router/registry/layer';
import type { MountedPattern, JoinedForm } from './outline';
import { Overlaps, mayEndAlike } from './overlaps';
import { isIdle, siblingsIn } from './siblings';
import { ownMethods } from './survey';

/**
 * Each form of each layer, with the forms of the earlier routes that may share a path with it, in
 * the order declared. Every route is yielded as `later`, but only those that `isIndexed` accepts
 * are offered as `earlier`.
 */
export function* withEarlierRoutes(
  declared: readonly MountedPattern[],
  isIndexed: (route: MountedPattern) => boolean,
): Generator<[later: JoinedForm, earlier: () => JoinedForm[]]> {
  const routes = new Overlaps<JoinedForm>();
  const groups = [...new Set(declared.map(({ branch }) => branch.registry))].flatMap(siblingsIn);
  const passedOver = new Set(groups.flatMap((siblings) => siblings.slice(1, -1)));
  for (const later of declared) {
    const { layer, joinedForms, isPlain, branch } = later;
    // Error handlers need no pairs. Nor do the middle siblings (see siblings.ts) and their idle
    // middleware, since the last sibling stands for them.
    if (layer.arity > 3 || passedOver.has(layer)) continue;
    const mount = branch.mounts.at(-1);
    const isPassedOver = mount && passedOver.has(mount.layer) && isIdle(layer);
    for (const y of joinedForms) {
      const earlier = (): JoinedForm[] =>
        routes
          .find(y.fixedText, !layer.route && isPlain)
          .filter((x) => x.declared.layer !== layer || x.declared.branch !== branch)
          .filter((x) => !isPassedOver || x.declared.branch.mounts.includes(mount))
          .filter((x) => mayEndAlike(x.fixedText, y.fixedText))
          .sort((a, b) => a.declared.position - b.declared.position);
      yield [y, earlier];
    }
    if (layer.route && isIndexed(later))
      for (const joinedForm of joinedForms) routes.add(joinedForm.fixedText, joinedForm);
  }
}

export function sharedMethods(...layers: readonly Layer[]): string[] {
  const methods = new Set(layers.flatMap((layer) => ownMethods(layer)));
  return [...methods].filter((method) => layers.every((layer) => layer.serves(method)));
}

/**
 * A guess at a path that both forms match: `/users/:id` and `/:kind/me` give `/users/me`. Where
 * both have a literal segment, that of `y` is used.
 */
export function blended(x: JoinedForm, y: JoinedForm): string {
  const [ofX, ofY] = [x, y].map(({ declared }) => declared.samplePaths[0]!.split('/')) as [
    string[],
    string[],
  ];
  const literals = y.fixedText.text.replace(/\x01$/, '').split('/'); // eslint-disable-line no-control-regex
  const length = y.declared.layer.route ? ofY.length : Math.max(ofX.length, ofY.length);
  return Array.from({ length }, (_, i) =>
    ofY[i] && literals[i] === ofY[i].toLowerCase() ? ofY[i] : (ofX[i] ?? ofY[i]),
  ).join('/');
}

/** Searches for a path that all the forms match, outside the paths of `excluded`. */
export function searchSharedPath(
  joinedForms: readonly JoinedForm[],
  excluded: readonly Tree[] = [],
): Example {
  const trees = joinedForms.flatMap(
    ({ declared: { branch, pattern }, form }) =>
      roughLanguageOf(
        branch.mounts.map((mount) => mount.pattern),
        pattern,
        form,
      ) ?? [],
  );
  return trees.length === joinedForms.length ? findExample(trees, excluded) : 'unknown';
}
