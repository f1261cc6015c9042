import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startServer } from '../support/process';
import { launch, problemsOn, screenshot } from './browser';

test('Swagger UI shows the example from local files, and sends a request', async (t) => {
  const server = await startServer('examples/api/server.ts');
  t.after(server.stop);
  const browser = await launch();
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
  const problems = problemsOn(page, server.url);
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && problems.push(message.text()),
  );
  await page.goto(`${server.url}/docs`);

  const addUser = page.locator('#operations-default-addUser');
  await addUser.locator('.opblock-summary-control').click();
  assert.deepEqual(await page.locator('.opblock-summary-path').allInnerTexts(), [
    '/admin/stats',
    '/commits/{sha}',
    '/files/{path}',
    '/users',
    '/users/me',
    '/users/{id}',
  ]);
  await addUser.getByRole('button', { name: 'Try it out' }).click();

  async function send(body, status) {
    await addUser.locator('textarea').fill(body);
    await addUser.getByRole('button', { name: 'Execute' }).click();
    const answer = addUser.locator('.live-responses-table .response', { hasText: status });
    return JSON.parse(await answer.locator('pre').first().innerText());
  }
  assert.deepEqual((await send('{ "name": "" }', /^400/)).issues[0].path, ['name']);
  assert.deepEqual(await send('{ "name": " third " }', /^201/), { id: 3, name: 'third' });
  await screenshot(page, 'swagger-ui');
  assert.deepEqual(problems, []);
});
