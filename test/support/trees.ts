import fc from 'fast-check';
import { list, pick } from './random';

/** Patterns that mean much the same, in each syntax. */
export const ROUTES = {
  polaris: ['/*', '/a/*', '/:x?', '/:n(\\d+)', '/a*'],
  express4: ['/*', '/a/*', '/:x?', '/:n(\\d+)', '/a*'],
  express5: ['/*w', '/a/*w', '{/:x}', '/{*w}', '/a{*w}'],
};
export const PLAIN = ['/', '/a', '/a', '/b', '/:x', '/:x', '/:y', '/a/b', '/a/:y', '/:x/b'];

/** A router's layers, some of which mount more. `leaf` makes the others. */
export function trees(leaf, mountPath, options, depth = 2) {
  const mounts =
    depth > 0
      ? [
          {
            weight: 1,
            arbitrary: fc.record({
              path: mountPath,
              inner: trees(leaf, mountPath, options, depth - 1),
            }),
          },
        ]
      : [];
  return fc.record({
    options,
    layers: list(fc.oneof({ weight: 2, arbitrary: leaf }, ...mounts), 1, 5),
  });
}

export const urls = fc
  .tuple(
    list(pick('/a', '/a', '/a', '/b', '/b', '/1'), 1, 3),
    pick('', '', '', '/'),
    pick('', '', '?q=/a', '#f', '?q#/b'),
  )
  .map(([segments, slash, rest]) => segments.join('') + slash + rest);
