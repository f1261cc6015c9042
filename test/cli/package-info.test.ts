import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageInfo } from '../../src/cli/openapi-base';

/** For shop/dist/server.js, with these texts as the package.json of shop and of dist. */
function infoWith(outer, inner) {
  const shop = join(mkdtempSync(join(process.env.POLARIS_TEST_TEMP, 'info-')), 'shop');
  mkdirSync(join(shop, 'dist'), { recursive: true });
  if (outer) writeFileSync(join(shop, 'package.json'), outer);
  if (inner) writeFileSync(join(shop, 'dist/package.json'), inner);
  const warnings = [];
  return [packageInfo(join(shop, 'dist/server.js'), (each) => warnings.push(each)), ...warnings];
}

const FULL = '{ "name": "a", "version": "1.2.3", "description": "An app" }';
const full = { title: 'a', version: '1.2.3', description: 'An app' };

test.each([
  [FULL, undefined, [full]],
  [`\uFEFF${FULL}`, undefined, [full]],
  [FULL, '{ "type": "module" }', [full]],
  [FULL, '{ "name": "b", "version": 2 }', [{ title: 'b', version: '0.0.0' }]],
  ['{ "version": "2.0.0" }', undefined, [{ title: 'shop', version: '2.0.0' }]],
  [FULL, '{ broken', [full, expect.stringMatching(/dist.package\.json cannot be read/)]],
  [undefined, undefined, [{ title: 'server', version: '0.0.0' }]],
])('the info from %s, with %s nearer', (outer, inner, expected) => {
  expect(infoWith(outer, inner)).toEqual(expected);
});
