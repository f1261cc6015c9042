import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, printTable } from '../report';
import { TABLES } from '../tables';

const REPEATS = 5;
const IMPORTS = { 'express.Router': 'express', polaris: '../../dist' };

function source(module: string): string {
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

export function types(): void {
  const folder = mkdtempSync(join(__dirname, '..', 'types-'));
  const flags = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'node16',
    '--extendedDiagnostics',
  ];
  const best = Object.keys(IMPORTS).map(() => ({ check: Infinity, total: Infinity }));
  try {
    const files = Object.values(IMPORTS).map((module, i) => {
      writeFileSync(join(folder, `${i}.ts`), source(module));
      return join(folder, `${i}.ts`);
    });
    for (let round = 0; round < REPEATS; round++) {
      files.forEach((file, i) => {
        const output = execFileSync(
          process.execPath,
          [require.resolve('typescript/bin/tsc'), ...flags, file],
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
  printTable('tsc on 500 typed routes, seconds', [
    ['router', 'checking', 'total'],
    ...Object.keys(IMPORTS).map((name, i) => [
      name,
      figure(best[i]!.check, 2),
      figure(best[i]!.total, 2),
    ]),
  ]);
}
