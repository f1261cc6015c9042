import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, printTable } from '../report';
import { TABLES } from '../tables';

const REPEATS = 5;
const FLAGS = [
  '--ignoreConfig',
  '--noEmit',
  '--strict',
  '--skipLibCheck',
  '--module',
  'node16',
  '--extendedDiagnostics',
];
const CONTRACTS = [30, 300, 600];
const IMPORTS = { 'express.Router': 'express', polaris: '../../dist' };

function routesSource(module: string): string {
  const templates = new Set(TABLES.github().routes.map(({ template }) => template));
  const lines = [...templates]
    .filter((template) => template.includes(':'))
    .slice(0, 500)
    .map(
      (template) =>
        `router.get('${template}', (req, res) => { res.send(req.params.${/.*:(\w+)/.exec(template)![1]}.trim()); });`,
    );
  return [`import { Router } from '${module}';`, 'const router = Router();', ...lines].join('\n');
}

/** Every contract has schemas of its own, so that the compiler can reuse no result. */
function contractsSource(count: number): string {
  const contracts = Array.from(
    { length: count },
    (_, i) => `router.put('/r${i}/:id', validate({
      params: z.object({ id: z.number() }),
      body: z.object({ name${i}: z.string(), tags: z.array(z.string()).optional() }),
      responses: { 200: z.object({ id: z.number(), name${i}: z.string() }), 404: Problem },
    }).handle(async (req, res) => {
      if (req.valid.params.id < 0) return res.status(404).json({ title: 'None' });
      res.json({ id: req.valid.params.id, name${i}: req.valid.body.name${i} });
    }));`,
  );
  return [
    "import { z } from 'zod';",
    `import { Router } from '${IMPORTS.polaris}';`,
    `import { validate } from '${IMPORTS.polaris}/validate';`,
    'const router = Router();',
    'const Problem = z.object({ title: z.string() });',
    ...contracts,
  ].join('\n');
}

/** A row for each source: its name, and the best seconds for checking and in total. */
function timeCompiler(sources: readonly (readonly [name: string, text: string])[]): string[][] {
  const folder = mkdtempSync(join(__dirname, '..', 'types-'));
  const best = sources.map(() => ({ check: Infinity, total: Infinity }));
  try {
    for (let round = 0; round < REPEATS; round++) {
      sources.forEach(([, text], i) => {
        const file = join(folder, `${i}.ts`);
        writeFileSync(file, text);
        const output = execFileSync(
          process.execPath,
          [require.resolve('typescript/bin/tsc'), ...FLAGS, file],
          { encoding: 'utf8' },
        );
        const seconds = (name: string): number =>
          Number(new RegExp(`${name} time:\\s*([\\d.]+)`).exec(output)![1]);
        best[i] = {
          check: Math.min(best[i]!.check, seconds('Check')),
          total: Math.min(best[i]!.total, seconds('Total')),
        };
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return sources.map(([name], i) => [name, figure(best[i]!.check, 2), figure(best[i]!.total, 2)]);
}

export function types(): void {
  printTable('tsc on 500 typed routes, seconds', [
    ['router', 'checking', 'total'],
    ...timeCompiler(Object.entries(IMPORTS).map(([name, module]) => [name, routesSource(module)])),
  ]);
  printTable('tsc on contracts with Zod schemas and a handler each, seconds', [
    ['contracts', 'checking', 'total'],
    ...timeCompiler(CONTRACTS.map((count) => [String(count), contractsSource(count)])),
  ]);
}
