import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const RELEASED = 'test/cli/released';
const released = (name) => JSON.parse(readFileSync(join(RELEASED, name), 'utf8'));

describe.each(['express4', 'express'])('what the released command wrote, on %s', (express) => {
  const project = scratchProject(express);
  cpSync(RELEASED, project.folder, { recursive: true });

  test.concurrent('each entry of its baseline still accepts a finding', async () => {
    const { stdout, stderr } = await project.cli(
      'check app.cjs --syntax express5 --baseline findings.baseline',
    );
    expect(stderr).toBe('');
    expect(stdout).toContain(
      `apart from ${released('findings.baseline').accepted.length} accepted`,
    );
  });

  test.concurrent(
    'its entries cover changes that now have a keep, or name another layer',
    async () => {
      const { status, stderr } = await project.cli('check changes.cjs --baseline changes.baseline');
      expect([status, stderr]).toEqual([0, '']);
    },
  );

  test.concurrent(
    '--accept brings its entries up to date, so that a later check is noticed',
    async () => {
      project.write({ 'updated.baseline': JSON.stringify(released('changes.baseline')) });
      const line = 'check changes.cjs --baseline updated.baseline';
      await project.cli(`${line} --accept`);
      expect(await project.cli(line, { LOGIN: '1' })).toMatchObject({
        status: 1,
        stdout: expect.stringContaining('Skips: login'),
        stderr: expect.stringContaining('- order-change GET /plain/:id, /plain/me'),
      });
    },
  );

  test.concurrent.each([
    ['check', '--syntax express5'],
    ['routes', ''],
    ['explain', '/users/me'],
  ])('%s --json still has every field', async (name, rest) => {
    const now = JSON.parse((await project.cli(`${name} app.cjs ${rest} --json`)).stdout);
    // Words may change, and Express 4 begins with two layers of its own.
    const free = {
      message: expect.any(String),
      reason: expect.any(String),
      index: expect.any(Number),
    };
    for (const item of released(`${name}.stdout`)) {
      const fields = Object.entries(item).map(([key, value]) => [
        key,
        value === null ? null : (free[key] ?? value),
      ]);
      expect(now).toContainEqual(expect.objectContaining(Object.fromEntries(fields)));
    }
  });
});
