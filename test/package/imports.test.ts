import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

test('no files of src import each other in a circle, not even for types', () => {
  const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file) =>
    [...readFileSync(join('src', file), 'utf8').matchAll(/(?:from |require\()'(\.[^']*)'/g)].map(
      ([, path]) => `${join(dirname(file), path)}.ts`,
    );
  const done = new Set();
  const circles = [];
  function visit(file, above) {
    if (above.includes(file)) return circles.push(above.slice(above.indexOf(file)).join(' > '));
    if (done.has(file)) return;
    for (const each of importsOf(file)) visit(each, [...above, file]);
    done.add(file);
  }
  for (const file of files) visit(file, []);
  expect([done.size, circles]).toEqual([files.length, []]);
});
