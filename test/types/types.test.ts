import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchProject } from '../support/package';

test.concurrent.each([
  ['4', 'types-express4'],
  ['5', '@types/express'],
])(
  'usage.ts, validated.ts and contracts.ts compile against @types/express %s',
  async (major, name) => {
    const project = scratchProject();
    const manifest = require.resolve(`${name}/package.json`);
    expect(JSON.parse(readFileSync(manifest, 'utf8')).version[0]).toBe(major);
    const folder = dirname(manifest);
    const core = dirname(
      require.resolve('@types/express-serve-static-core/package.json', { paths: [folder] }),
    );
    const files = ['usage.ts', 'validated.ts', 'contracts.ts', 'controllers.ts'];
    for (const file of files) project.write({ [file]: readFileSync(join(__dirname, file)) });
    const paths = {
      express: [join(folder, 'index.d.ts')],
      'express-serve-static-core': [join(core, 'index.d.ts')],
    };
    expect(await project.typeErrors(files, { paths, declaration: true })).toBe('');
  },
);

test.concurrent('a wrong response is one readable error, on the line of its call', async () => {
  const project = scratchProject();
  const calls = [
    "res.json({ id: 'x' });",
    'res.status(201).json({ id: 1 });',
    'res.status(404).json({});',
  ];
  const head = `import { Router } from 'polaris-router'; import { validate } from 'polaris-router/validate'; import { z } from 'zod';
    const contract = validate({ responses: { 200: z.object({ id: z.number() }), 404: z.object({ title: z.string() }) } });`;
  const lines = [
    head,
    'contract.handle((req, res) => {',
    ...calls,
    "}); Router().get('/', contract, (req, res) => {",
    calls[0],
    '});',
  ];
  project.write({ 'wrong.ts': lines.join('\n') });
  expect((await project.typeErrors(['wrong.ts'])).match(/^wrong.*/gm)).toEqual([
    expect.stringMatching(/\(4,.*Type 'string' is not assignable to type 'number'/),
    expect.stringMatching(/\(5,.*status 201 is not declared in responses/),
    expect.stringMatching(/\(6,.*{ title: string; }/),
    expect.stringMatching(/\(8,.*Type 'string' is not assignable to type 'number'/),
  ]);
});

test.concurrent('a program with a req.valid of its own compiles', async () => {
  const project = scratchProject();
  project.write({ 'own-valid.ts': readFileSync(join(__dirname, 'own-valid.ts')) });
  expect(await project.typeErrors(['own-valid.ts'])).toBe('');
});
