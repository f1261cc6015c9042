import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startServer } from '../support/process';
import { launch, problemsOn, screenshot } from './browser';

test("the example's Swagger UI", async (t) => {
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

  /** Opens an operation for trying. Its `execute` gives the JSON that is shown under a status. */
  async function tryOut(id) {
    const block = page.locator(`#operations-${id}`);
    await block.locator('.opblock-summary-control').click();
    await block.getByRole('button', { name: 'Try it out' }).click();
    return {
      block,
      field: (name) => block.locator(`[data-property-name="${name}"]`),
      async execute(status) {
        await block.getByRole('button', { name: 'Execute' }).click();
        const hasText = new RegExp(`^${status}`);
        const answer = block.locator('.live-responses-table .response', { hasText });
        return JSON.parse(await answer.locator('pre').first().innerText());
      },
    };
  }

  await t.test('lists the operations by tag', async () => {
    await page.locator('#operations-admin-showStats').waitFor();
    assert.deepEqual(await page.locator('.opblock-summary-path').allInnerTexts(), [
      ...['/login', '/users/me'],
      ...['/users', '/users', '/users/{id}'],
      ...['/files', '/files/{path}'],
      '/feedback',
      '/admin/stats',
    ]);
  });

  await t.test('sends JSON, and shows the issues with bad input', async () => {
    const { block, execute } = await tryOut('users-addUser');
    await block.locator('textarea').fill('{ "name": "", "password": "open sesame" }');
    assert.deepEqual((await execute(400)).issues[0].path, ['name']);
    await block.locator('textarea').fill('{ "name": " third ", "password": "open sesame" }');
    assert.equal((await execute(201)).name, 'third');
  });

  await t.test('logs in, and sends the token once it is given to Authorize', async () => {
    const me = await tryOut('account-showMe');
    assert.match((await me.execute(401)).error, /Log in/);
    // The example body that Swagger UI offers is the first user's.
    const { token } = await (await tryOut('account-logIn')).execute(200);
    await page.locator('.auth-wrapper .authorize').click();
    await page.locator('.modal-ux input').fill(token);
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .btn-done').click();
    assert.equal((await me.execute(200)).name, 'first');
  });

  await t.test('sends a form', async () => {
    const { field, execute } = await tryOut('feedback-addFeedback');
    await field('message').locator('input[type=text]').fill('Nice & quick');
    await field('stars').locator('input[type=text]').fill('4');
    await field('mayPublish').locator('select').selectOption('true');
    assert.deepEqual(await execute(201), { message: 'Nice & quick', stars: 4, mayPublish: true });
  });

  await t.test('uploads a file', async () => {
    const { field, execute } = await tryOut('files-uploadFile');
    const file = { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('Hello') };
    await field('file').locator('input[type=file]').setInputFiles(file);
    assert.deepEqual(await execute(201), { path: 'docs/note.txt', bytes: 5 });
    assert.equal(await (await fetch(`${server.url}/files/docs/note.txt`)).text(), 'Hello');
  });

  await screenshot(page, 'swagger-ui');
  assert.deepEqual(problems, []);
});
