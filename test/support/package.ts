import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const TSC = resolve('node_modules/typescript/bin/tsc');

/** A scratch project that has the built package in its node_modules, and finds ours above it. */
export function scratchProject() {
  const folder = mkdtempSync(resolve('.scratch-'));
  const installed = join(folder, 'node_modules/polaris-router');
  mkdirSync(installed, { recursive: true });
  copyFileSync('package.json', join(installed, 'package.json'));

  const project = {
    folder,
    bin: join(installed, 'dist/cli/main.js'),
    write(files) {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    },
    node(args, env = {}) {
      return spawnSync(process.execPath, args, {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, ...env },
        timeout: 50_000,
      });
    },
    /** What tsc prints for the files: nothing, if they compile. */
    typeErrors(include, paths = {}) {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        module: 'node16',
        target: 'es2022',
        types: ['node'],
        skipLibCheck: true,
        paths,
      };
      project.write({ 'tsconfig.json': JSON.stringify({ compilerOptions, include }) });
      const { stdout, status } = project.node([TSC, '-p', '.']);
      return status === 0 ? '' : stdout || 'tsc failed';
    },
    remove: () => rmSync(folder, { recursive: true }),
  };

  project.write({ 'package.json': '{}' });
  const build = project.node([
    TSC,
    '-p',
    resolve('tsconfig.build.json'),
    '--noCheck',
    '--outDir',
    join(installed, 'dist'),
  ]);
  if (build.status !== 0) throw new Error(build.stdout);
  return project;
}
