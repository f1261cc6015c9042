import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

describe.each(['express4', 'express'])('with the package %s', (name) => {
  let folder;

  // The instrumentation knows Express by the name of its folder.
  beforeAll(() => {
    mkdirSync('node_modules/.cache', { recursive: true });
    folder = mkdtempSync(resolve('node_modules/.cache/traced-'));
    cpSync(join('node_modules', name), join(folder, 'node_modules/express'), { recursive: true });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ['/', '', ['/', '/users/:id', '/users/:id', '/users/fails', null]],
    [
      '/t/:tenant',
      '/t/acme',
      ['', '/users/:id', '/users/:id', '/users/fails', ''].map((rest) => `/t/:tenant${rest}`),
    ],
  ])('http.route is right under %s', (mount, base, routes) => {
    const urls = ['/', '/users/7', '/users/passes', '/users/fails', '/gone'].map(
      (url) => base + url,
    );
    const output = execFileSync(process.execPath, [
      '--import',
      'tsx',
      join(__dirname, 'traced-app.ts'),
      folder,
      mount,
      ...urls,
    ]);
    expect(JSON.parse(output)).toEqual({ routes, isExpressTraced: true });
  });
});
