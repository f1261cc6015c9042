import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { TSC } from './compiler';

const ROLLUP = resolve('node_modules/rollup/dist/bin/rollup');

/** Jest's set-up. Builds the package once, in a temp folder that also finds our own node_modules. */
export default async function build() {
  const temp = realpathSync(mkdtempSync(join(tmpdir(), 'polaris-router-')));
  process.env.POLARIS_TEST_TEMP = temp;
  symlinkSync(resolve('node_modules'), join(temp, 'node_modules'), 'junction');

  // Building from a copy gives the source maps the paths that they have in the published package.
  const installed = join(temp, 'projects/node_modules/polaris-router');
  for (const name of ['package.json', 'src'])
    cpSync(name, join(installed, name), { recursive: true });
  const node = (args, cwd) => promisify(execFile)(process.execPath, args, { cwd });
  await Promise.all([
    node([TSC, '-p', 'tsconfig.build.json', '--noCheck', '--outDir', join(installed, 'dist')], '.'),
    node([ROLLUP, '-c', resolve('rollup.config.mjs')], installed),
  ]);
  rmSync(join(installed, 'src'), { recursive: true });
}
