import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, test } from 'node:test';
import { startServer } from '../support/process';
import { launch, problemsOn, screenshot } from './browser';

let server, browser, page, problems;

before(async () => {
  server = await startServer('examples/playground/server.ts');
  browser = await launch();
});

after(async () => {
  await browser?.close();
  server?.stop();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1100, height: 680 } });
  problems = problemsOn(page, server.url);
  await page.goto(server.url);
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(problems, []);
});

const texts = (selector) => page.locator(selector).allTextContents();
const winner = () => page.textContent('#winner .headline');

test('opens on an example with a winner, an order, params and a finding', async () => {
  assert.equal(await winner(), 'GET /:id(\\d+)/:tab?');
  assert.deepEqual(await texts('#winner code mark'), ['42', 'posts']);
  assert.deepEqual(await texts('#winner dd'), ['"42"', '"posts"']);
  assert.deepEqual(await texts('#steps code'), [
    'MOUNT /users',
    'USE /',
    'GET /:id(\\d+)/:tab?',
    'GET /:name/:tab?',
    'GET /*',
  ]);
  assert.match((await texts('#steps li'))[2], /a constraint beats a parameter/);
  assert.match(await page.textContent('#findings'), /^tie: GET \/files\/:name/);
  await screenshot(page, 'playground');
});

test('follows the keyboard alone', async () => {
  for (let i = 0; i < 3; i++) await page.keyboard.press('Tab');
  await page.keyboard.type('/users/me');
  await page.keyboard.press('Enter');
  assert.equal(await winner(), 'GET /me');
  for (const key of ['Tab', 'Tab', 'ArrowDown']) await page.keyboard.press(key);
  assert.equal(await winner(), 'GET /*');
  for (const key of ['ArrowUp', 'Tab', 'Space']) await page.keyboard.press(key);
  assert.ok(await page.isChecked('[name=caseSensitive]'));
  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  assert.equal(await page.inputValue('#url'), '/files/x');
});

test('shows a pattern error with its caret, and keeps the other lines', async () => {
  await page.fill(
    '#routes',
    'GET /users/{id}\nFETCH /a\nGET /users/* next\nre:/^\\/users\\/(\\d+)\\/posts$/',
  );
  assert.equal(await page.textContent('#errors pre'), '  /users/{id}\n         ^');
  assert.match(await page.textContent('#errors'), /write :id.*FETCH is no HTTP method/);
  assert.match(await winner(), /^re:/);
  assert.match(await page.textContent('#findings'), /^overtaken/);
  await screenshot(page, 'errors');
});

test('applies the syntax and the options', async () => {
  await page.fill('#routes', 'POST /:name*');
  await page.check('[name=methodNotAllowed]');
  assert.equal(await page.textContent('#winner'), '405, with Allow: POST');
  await page.selectOption('#method', 'POST');
  await page.selectOption('#syntax', 'express4');
  await page.fill('#url', 'http://example.test/a/b?q');
  assert.deepEqual(await texts('#winner code mark'), ['a', '/b']);
  await page.fill('#url', '/%z');
  assert.match(await page.textContent('#winner'), /400: Failed to decode/);
});

test('shows mounts, and ranks across them', async () => {
  await page.fill('#routes', 'GET /u/* guard\nMOUNT /u\n  GET /:id\nMOUNT /u\n  GET /me');
  await page.fill('#url', '/u/me');
  assert.equal(await winner(), 'GET /:id');
  assert.match(await page.textContent('#findings'), /never runs.*acrossMounts/);
  await page.check('[name=acrossMounts]');
  assert.equal(await winner(), 'GET /me');
  assert.equal(await page.textContent('#findings'), 'None.');
});

test('keeps its state in the fragment, and what is typed stays text', async () => {
  const markup = '<img src=x onerror=alert>';
  await page.fill('#routes', `GET /:"${markup}"\nGET /(${markup}`);
  await page.fill('#url', `/${encodeURIComponent(markup)}`);
  await page.check('[name=strict]');
  await page.waitForURL(/strict=on/);
  const shared = page.url();
  await page.goto('about:blank');
  await page.goto(shared);
  assert.ok(await page.isChecked('[name=strict]'));
  assert.deepEqual(await texts('#winner dt, #winner dd'), [markup, `"${markup}"`]);
  assert.equal(await page.locator('img').count(), 0);
});

test('survives a damaged fragment', async () => {
  await page.goto(`${server.url}/#syntax=other&url=/users/me&order=%`);
  await page.reload();
  assert.equal(await winner(), 'GET /me');
});

test('fits a phone', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await screenshot(page, 'phone');
  await page.fill('#routes', `GET /*\nGET /${'long'.repeat(30)}(`);
  await page.fill('#url', `/${'long'.repeat(30)}`);
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
});

test('shows an error on a phone right below the box of routes', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.fill('#routes', 'GET /users/*\nGET /a GUARD');
  const box = await page.locator('#routes').boundingBox();
  const error = await page.locator('#errors .error').boundingBox();
  assert.ok(Math.abs(error.y - box.y - box.height) < 20 && error.y + error.height < 740);
  await screenshot(page, 'phone-error');
});

test('names what answered, and the guard that ran first', async () => {
  await page.fill('#routes', 'GET /admin/* guard\nMOUNT /admin\n  GET /users');
  await page.selectOption('#order', 'registration');
  await page.fill('#url', '/admin/users');
  assert.equal(await winner(), 'GET /users');
  assert.match(await page.textContent('#winner'), /Line 1 ran first/);
  await page.fill('#url', '/admin/other');
  assert.match(await page.textContent('#winner'), /^404/);
});

test("shows the library's warnings for as long as their cause stands", async () => {
  await page.fill('#routes', 'GET /users/:user-id');
  await page.fill('#url', '/users/7-id');
  assert.deepEqual(await texts('#warnings h2'), ['Warning at line 1']);
  assert.match(await page.textContent('#warnings pre'), /:user-id\n +\^/);
  await screenshot(page, 'warning');
  await page.fill('#routes', 'GET /users/:id');
  assert.equal(await page.textContent('#warnings'), '');
});

test('writes the address once for a key that is held down', async () => {
  await page.evaluate(`{
    const { replaceState } = history, url = document.getElementById('url');
    window.writes = 0;
    history.replaceState = (...args) => (writes++, replaceState.apply(history, args));
    for (let i = 0; i < 120; i++) {
      url.value += 'a';
      url.dispatchEvent(new Event('input', { bubbles: true }));
    }
  }`);
  await page.waitForURL(/postsa{120}&/);
  assert.equal(await page.evaluate('writes'), 1);
});
