import { patternOf } from './constraint';
import { METHODS, type Endpoint } from './endpoints';
import type { Gaps } from './gaps';
import { sortedByKey } from './json';
import { fill, keyOf, namesOf, parametersOf, type Template } from './template';

// OpenAPI has one path for templates that differ only in names, and there one operation for a method.

/** The endpoint that an operation describes, and then those that it also stands for. */
export type Listing = readonly [Endpoint, ...Endpoint[]];

export interface Path {
  /** The names between its braces. */
  readonly names: readonly string[];
  readonly listings: readonly Listing[];
}

/** By their text, and their listings by method, so that moving a route does not change the document. */
export function pathsOf(endpoints: readonly Endpoint[], gaps: Gaps): (readonly [string, Path])[] {
  const byKey = new Map<string, Endpoint[]>();
  for (const endpoint of endpoints) {
    const key = keyOf(endpoint.template);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key)!.push(endpoint);
  }
  const paths = [...byKey.values()].map((all) => {
    const listings = METHODS.map((method) => all.filter((each) => each.method === method))
      .filter((rivals) => rivals.length > 0)
      .map((rivals) => listingOf(rivals, gaps));
    const templates = listings.map(([{ template }]) => template);
    const template = templates.find(hasOnlyNames) ?? templates[0]!;
    const names = namesOf(template);
    const braced = names.map((name) => `{${name}}`);
    return [fill(template, braced), { names, listings }] as const;
  });
  return sortedByKey(paths);
}

/** And no numbers, as a bare `*` has. */
function hasOnlyNames(template: Template): boolean {
  return parametersOf(template).every(({ name }) => /\D/.test(name));
}

function listingOf(rivals: readonly Endpoint[], gaps: Gaps): Listing {
  const overtaken = new Set(rivals.flatMap(({ routesBehind }) => [...routesBehind]));
  const first = rivals.find(({ route }) => !overtaken.has(route.layer)) ?? rivals[0]!;
  // One that says nothing of itself, ahead of its like that does, is most likely that one's middleware.
  const alike = rivals.filter((each) => differences(first, each).length === 0);
  const main = first.fields ? first : (alike.find(({ fields }) => fields) ?? first);

  const listing: [Endpoint, ...Endpoint[]] = [main];
  for (const rival of rivals.filter((each) => each !== main)) {
    // With two parameters widened, the document would allow pairs that neither route takes.
    const widened = new Set([...listing, rival].flatMap((each) => differences(main, each)));
    const isOwnForm = rival.route.layer === main.route.layer;
    if (widened.size <= 1 && (isOwnForm || addsNothing(rival, main))) listing.push(rival);
    else if (!isOwnForm) {
      const problem = `OpenAPI has one operation for it and ${main.route.joined}, which describes the latter.`;
      gaps.note(rival.route, rival.method, problem);
    }
  }
  return listing;
}

/** The places of the parameters whose constraints differ. */
function differences(a: Endpoint, b: Endpoint): number[] {
  const others = parametersOf(b.template).map(patternOf);
  return parametersOf(a.template).flatMap((each, i) => (patternOf(each) === others[i] ? [] : i));
}

/** Whether the operation of `main` is true of `rival` too, path parameters aside. */
function addsNothing(rival: Endpoint, main: Endpoint): boolean {
  const [own, described] = [rival, main].map(({ checks }) =>
    checks
      .flatMap(({ schemas: { query, headers, body } }) => [query, headers, body])
      .filter(Boolean),
  );
  const isTwin = differences(main, rival).length === 0;
  return (
    !rival.fields &&
    own!.every((schema) => described!.includes(schema)) &&
    (isTwin || described!.every((schema) => own!.includes(schema)))
  );
}
