import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { TSC } from './compiler';

/** Jest's set-up. Builds the package once, into a temp folder from which ours are found too. */
export default function build() {
  const temp = realpathSync(mkdtempSync(join(tmpdir(), 'polaris-router-')));
  const installed = join(temp, 'projects/node_modules/polaris-router');
  mkdirSync(installed, { recursive: true });
  symlinkSync(resolve('node_modules'), join(temp, 'node_modules'), 'junction');
  copyFileSync('package.json', join(installed, 'package.json'));
  process.env.POLARIS_TEST_TEMP = temp;
  const dist = join(installed, 'dist');
  execFileSync(process.execPath, [TSC, '-p', 'tsconfig.build.json', '--noCheck', '--outDir', dist]);
  execFileSync(process.execPath, ['scripts/bundle.mjs', dist]);
}
