import { groupBy } from '../../pattern/maps';
import { schemaPatternOf } from './constraint';
import { METHODS, type Endpoint } from './endpoints';
import type { Gaps } from './gaps';
import { sortedByKey } from './names';
import { fill, templateKey, templateNamesOf, parametersOf, type Template } from './template';

// Groups endpoints as OpenAPI demands: templates that differ only in their names are one path, and a
// path has one operation for each method.

/** The endpoints behind one operation. The first is described, and the others only widen its path parameters. */
export type Listing = readonly [Endpoint, ...Endpoint[]];

export interface PathItem {
  /** The names between the braces of the path. */
  readonly names: readonly string[];
  readonly listings: readonly Listing[];
}

/** Paths are sorted by text and listings by method, so that moving a route does not change the document. */
export function pathsOf(
  endpoints: readonly Endpoint[],
  gaps: Gaps,
): (readonly [string, PathItem])[] {
  const byKey = groupBy(endpoints, ({ template }) => templateKey(template));
  const paths = [...byKey.values()].map((all) => {
    const listings = METHODS.map((method) => all.filter((each) => each.method === method))
      .filter((rivals) => rivals.length > 0)
      .map((rivals) => listingOf(rivals, gaps));
    const templates = listings.map(([{ template }]) => template);
    const template = templates.find(hasOnlyNames) ?? templates[0]!;
    const names = templateNamesOf(template);
    const braced = names.map((name) => `{${name}}`);
    return [fill(template, braced), { names, listings }] as const;
  });
  return sortedByKey(paths);
}

/** False if a parameter has only a number, as a bare `*` has. */
function hasOnlyNames(template: Template): boolean {
  return parametersOf(template).every(({ name }) => /\D/.test(name));
}

function listingOf(rivals: readonly Endpoint[], gaps: Gaps): Listing {
  const overtaken = new Set(rivals.flatMap(({ routesBehind }) => [...routesBehind]));
  const first = rivals.find(({ route }) => !overtaken.has(route.layer)) ?? rivals[0]!;
  // An undescribed route ahead of a described one with the same pattern is most likely its middleware.
  const alike = rivals.filter((each) => differences(first, each).length === 0);
  const main = isDescribed(first) ? first : (alike.find(isDescribed) ?? first);

  const listing: [Endpoint, ...Endpoint[]] = [main];
  let widened = new Set<number>();
  for (const rival of rivals.filter((each) => each !== main)) {
    // Only one parameter may be widened. With two, the document would allow pairs that neither route takes.
    const wider = new Set([...widened, ...differences(main, rival)]);
    const isOwnForm = rival.route.layer === main.route.layer;
    if (wider.size <= 1 && (isOwnForm || addsNothing(rival, main))) {
      listing.push(rival);
      widened = wider;
    } else if (!isOwnForm) {
      const problem = `OpenAPI has one operation for it and ${main.route.joined}, which describes the latter. To list both, give them paths that differ in more than their parameters.`;
      gaps.note(rival.route, rival.method, problem);
    }
  }
  return listing;
}

/** The indexes of the path parameters whose constraints differ between two endpoints. */
function differences(a: Endpoint, b: Endpoint): number[] {
  const others = parametersOf(b.template).map(schemaPatternOf);
  return parametersOf(a.template).flatMap((each, i) =>
    schemaPatternOf(each) === others[i] ? [] : i,
  );
}

/** Whether the operation written for `main` describes `rival` too, path parameters aside. */
function addsNothing(rival: Endpoint, main: Endpoint): boolean {
  const [own, described] = [rival, main].map(({ validations }) =>
    validations.flatMap(({ schemas }) =>
      Object.entries(schemas).flatMap(([part, schema]) => (part === 'params' ? [] : [schema])),
    ),
  );
  const isTwin = differences(main, rival).length === 0;
  return (
    !rival.fields &&
    (isTwin || hasSameSharedOperations(rival, main)) &&
    own!.every((schema) => described!.includes(schema)) &&
    (isTwin || described!.every((schema) => own!.includes(schema)))
  );
}

function hasSameSharedOperations(a: Endpoint, b: Endpoint): boolean {
  return (
    a.shared.length === b.shared.length &&
    a.shared.every(({ layer }, i) => layer === b.shared[i]!.layer)
  );
}

function isDescribed({ fields, validations, route }: Endpoint): boolean {
  return (
    fields !== undefined ||
    validations.some(({ layer, schemas }) => layer === route.layer && schemas.responses)
  );
}
