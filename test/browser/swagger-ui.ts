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
      parameter: (name) => block.locator(`[data-param-name="${name}"] input`),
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
      ...['/account', '/account', '/login', '/users/me'],
      ...['/users', '/users', '/users/{id}'],
      ...['/commits/{sha}', '/files/{path}'],
      ...['/uploads', '/uploads/{path}'],
      '/feedback',
      '/admin/stats',
    ]);
  });

  await t.test('sends JSON, and shows the issues with bad input', async () => {
    const { block, execute } = await tryOut('users-addUser');
    await block.locator('textarea').fill('{ "name": "" }');
    assert.deepEqual((await execute(400)).issues[0].path, ['name']);
    await block.locator('textarea').fill('{ "name": " third " }');
    assert.equal((await execute(201)).name, 'third');
  });

  await t.test('logs in, and sends the token once it is given to Authorize', async () => {
    const me = await tryOut('account-showAccount');
    assert.match((await me.execute(401)).error, /Authorization/);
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
    const { field, execute } = await tryOut('uploads-uploadFile');
    const file = { name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('Hello') };
    await field('file').locator('input[type=file]').setInputFiles(file);
    assert.deepEqual(await execute(201), { path: 'docs/note.txt', bytes: 5 });
  });

  await t.test('downloads the file', async () => {
    const { block, parameter } = await tryOut('uploads-downloadFile');
    await parameter('path').fill('docs/note.txt');
    const answered = page.waitForResponse(/note\.txt/);
    await block.getByRole('button', { name: 'Execute' }).click();
    assert.equal(await (await fetch((await answered).url())).text(), 'Hello');
    await block.getByRole('link', { name: 'Download file' }).waitFor();
  });

  await t.test('signs up, and is not shown the hash of the password', async () => {
    const { block, execute } = await tryOut('account-signUp');
    await block.locator('textarea').fill('{ "name": "fourth", "password": "open sesame" }');
    assert.deepEqual(Object.keys(await execute(201)), ['id', 'name', 'joinedAt']);
  });

  for (const [id, parameters, expected] of [
    ['account-showMe', {}, { id: 1, name: 'first' }],
    ['users-listUsers', { limit: '1' }, [{ id: 1, name: 'first' }]],
    ['users-showUser', { id: '2' }, { id: 2, name: 'second' }],
    ['files-showFile', { path: 'intro.md' }, { segments: ['intro.md'] }],
    ['files-showCommit', { sha: '4f2a9c1' }, { sha: '4f2a9c1' }],
    ['admin-showStats', {}, { users: 4 }],
  ]) {
    await t.test(`calls ${id}`, async () => {
      const { parameter, execute } = await tryOut(id);
      for (const [name, value] of Object.entries(parameters)) await parameter(name).fill(value);
      assert.deepEqual(await execute(200), expected);
    });
  }

  await screenshot(page, 'swagger-ui');
  assert.deepEqual(problems, []);
});
