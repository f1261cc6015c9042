import fc from 'fast-check';

const scale = Number(process.env.FUZZ ?? 1 / 4);
const seed = Number(process.env.SEED ?? 20261220);

/** Seeded. FUZZ multiplies the number of runs, which is whole in CI, and SEED picks other inputs. */
export function holds(runs, arbitraries, predicate) {
  const property = fc.asyncProperty(
    ...arbitraries,
    async (...values) => void (await predicate(...values)),
  );
  return fc.assert(property, { seed, numRuns: Math.ceil(runs * scale) });
}

/** How often a property must have had something to check. A short run varies more. */
export const enough = (count) => (scale < 1 ? (count * scale) / 2 : count);

export const pick = fc.constantFrom;

export function joined(pieces, maxLength, minLength = 0) {
  const piece = Array.isArray(pieces) ? pick(...pieces) : pieces;
  return fc.array(piece, { minLength, maxLength, size: 'max' }).map((each) => each.join(''));
}

export function list(item, minLength, maxLength) {
  return fc.array(item, { minLength, maxLength, size: 'max' });
}

export const rooted = (text) => text.map((rest) => `/${rest}`);

const SEGMENTS = ['/a', '/a', '/b', '/b', '/ab', '/A', '/1', '/a-b', '/a.b', '/', '/%C3%A9', '/é'];

/** Few distinct segments, so that routes overlap often. */
export const paths = joined(SEGMENTS, 3, 1);

const PLAIN_PARTS = ['/a', '/b', '/ab', '/:p', '/:q'];
const FANCY_PARTS = [
  ...['/:o?', '/:n(\\d+)', '/*', '*', '/a*', '/:x-:y', '/:f.:e?', '/(a|b)', '{/b}', '/:r+', '/:s*'],
  ...['/*w', '/a:z', '/é', '/', '/A', '/ab?', '/:c([ab]*)', '(?!/b)/:l', '/a$', '|/b'],
];
const REGEXPS = [
  /^\/a/,
  /b$/,
  /^\/a\/([^/]+)$/,
  /^\/A\/?$/i,
  /^\/(?:a|b)\/b/,
  /^\/é/,
  /^\/a$/m,
  /^\/ab/iu,
];

const textPatterns = joined(fc.oneof(pick(...PLAIN_PARTS), pick(...FANCY_PARTS)), 3, 1);

/** Patterns of the default syntax. A few of them cannot be read. */
export const patterns = fc.oneof(
  { weight: 3, arbitrary: joined(PLAIN_PARTS, 3, 1) },
  { weight: 4, arbitrary: textPatterns },
  pick('/', ...REGEXPS),
  list(textPatterns, 2, 2),
);

/** Declares a layer unless its pattern cannot be read. */
export function declare(router, verb, path, ...handlers) {
  try {
    router[verb](path, ...handlers);
    return true;
  } catch (error) {
    if (error.name !== 'PatternError') throw error;
    return false;
  }
}
