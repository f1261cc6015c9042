import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { TSC } from './compiler';

const PROJECTS = join(process.env.POLARIS_TEST_TEMP, 'projects');

/**
 * A scratch project that finds the built package. `express` names the package that it gets as Express.
 * An isolated one finds no package at all.
 */
export function scratchProject(express = 'express', { isIsolated = false } = {}) {
  const folder = mkdtempSync(join(isIsolated ? tmpdir() : PROJECTS, 'project-'));
  if (isIsolated) afterAll(() => rmSync(folder, { recursive: true }));
  // Agents know Express by the name of its folder, so a link will not do.
  if (express !== 'express')
    cpSync(join('node_modules', express), join(folder, 'node_modules/express'), {
      recursive: true,
    });

  const project = {
    folder,
    bin: join(PROJECTS, 'node_modules/polaris-router/dist/cli/main.js'),
    write(files) {
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      }
    },
    node(args, env = {}) {
      const options = {
        cwd: folder,
        // Node reads extra certificates as it starts, and nothing here speaks TLS.
        env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
        timeout: 50_000,
        maxBuffer: 1e8,
      };
      return new Promise((done) =>
        execFile(process.execPath, args, options, (error, stdout, stderr) =>
          done({ status: error ? error.code : 0, stdout, stderr }),
        ),
      );
    },
    cli: (line, env) => project.node([project.bin, ...line.split(' ').filter(Boolean)], env),
    /** What tsc prints for the files: nothing, if they compile. */
    async typeErrors(include, options = {}) {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        module: 'node16',
        target: 'es2022',
        lib: ['es2022'],
        types: ['node'],
        skipLibCheck: true,
        ...options,
      };
      project.write({ 'tsconfig.json': JSON.stringify({ compilerOptions, include }) });
      const { stdout, status } = await project.node([TSC, '-p', '.']);
      return status === 0 ? '' : stdout || 'tsc failed';
    },
  };
  project.write({ 'package.json': '{}' });
  return project;
}
