import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express from 'express';
import { Router, adopt, routerOf } from 'polaris-router';
import { Baseline } from '../../src/cli/baseline';

const show = (req, res) => res.end();
const login = (req, res, next) => next();
const audit = (req, res, next) => next();
const anonymous = () => (req, res, next) => next();

let folder, file;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'baseline-'));
  file = join(folder, 'findings.json');
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const findingsWith = (...checks) =>
  Router({ order: 'registration' })
    .get('/u/:id', ...checks, show)
    .get('/u/me', show)
    .check();
const accept = (findings, path = file) => new Baseline(path, undefined, true).accept(findings);
const sift = (findings) => new Baseline(file, undefined, false).sift(findings);
const entriesIn = (path) => JSON.parse(fs.readFileSync(path, 'utf8')).accepted;

test.each([
  ['gains a keep and a skipped check', [], [login]],
  ['skips one more check', [login], [login, audit]],
  ['skips another check', [login], [audit]],
  ['skips a second check that has no name', [anonymous()], [anonymous(), anonymous()]],
])('an accepted change is new again once it %s', (_, before, after) => {
  accept(findingsWith(...before));
  expect(sift(findingsWith(...before)).fresh).toEqual([]);
  const changed = [expect.objectContaining({ kind: 'order-change', keep: 'GET /u/:id' })];
  expect(sift(findingsWith(...after))).toEqual({ fresh: changed, grown: changed, stale: [] });
});

test('an accepted change is new again once it gains a keep alone', () => {
  accept(findingsWith());
  const router = Router({ order: 'registration' })
    .get('/u/:id', login, show)
    .get('/u/me', login, show);
  expect(sift(router.check()).fresh).toMatchObject([{ keep: 'GET /u/:id', skips: [] }]);
});

test('an accepted change that skips less stays accepted', () => {
  accept(findingsWith(login, audit));
  expect([sift(findingsWith(audit)).fresh, sift(findingsWith()).fresh]).toEqual([[], []]);
});

test('two changes with the same patterns each find their own entry, in any order', () => {
  const findings = [findingsWith(login, audit)[0], findingsWith(login)[0]];
  accept(findings);
  expect(sift(findings.toReversed())).toEqual({ fresh: [], grown: [], stale: [] });
});

test("an entry for one overtaking route does not accept another's change", () => {
  const [finding] = findingsWith(login);
  accept([finding]);
  expect(sift([{ ...finding, patterns: ['/u/:id', '/u/all'] }]).fresh).toHaveLength(1);
});

describe('a route that is overtaken in an adopted app', () => {
  function overtakenBy(...paths) {
    const app = adopt(express(), { guards: [] }).get('/:org/billing', login, show);
    for (const path of paths) app.get(path, show);
    return routerOf(app).check();
  }

  test('is a new finding once one more route overtakes it', () => {
    accept(overtakenBy('/acme/:page'));
    expect(sift(overtakenBy('/acme/:page', '/beta/:page')).fresh).toMatchObject([
      { kind: 'overtaken', patterns: ['/:org/billing', '/beta/:page'] },
    ]);
  });

  test('is accepted as a whole by an entry without covers, until that is brought up to date', () => {
    const patterns = ['/:org/billing', '/acme/:page'];
    const accepted = [{ kind: 'overtaken', method: 'GET', patterns, why: 'ok' }];
    fs.writeFileSync(file, JSON.stringify({ version: 1, accepted }));
    const findings = overtakenBy('/acme/:page', '/beta/:page');
    expect(sift(findings)).toEqual({ fresh: [], grown: [], stale: [] });
    accept(findings);
    expect(entriesIn(file).map(({ why }) => why)).toEqual(['ok', 'ok']);
    expect(sift(overtakenBy('/acme/:page', '/beta/:page', '/new/:page')).fresh).toHaveLength(1);
  });
});

test('a route that was accepted as unreachable is accepted as hidden by the same route', () => {
  accept([{ kind: 'unreachable', method: 'GET', patterns: ['/u/me', '/u/:id'] }]);
  const hidden = { kind: 'hidden', method: 'GET', patterns: ['/u/:id', '/u/me'] };
  expect(sift([hidden])).toEqual({ fresh: [], grown: [], stale: [] });
  accept([hidden]);
  expect(entriesIn(file)).toEqual([hidden]);
});

test("accepting again keeps version 1 and the team's own fields", () => {
  const entry = { kind: 'order-change', method: 'GET', patterns: ['/u/:id', '/u/me'], why: 'ok' };
  fs.writeFileSync(file, JSON.stringify({ version: 1, accepted: [entry] }));
  expect(sift([findingsWith(login)[0]]).fresh).toEqual([]);
  for (const checks of [[], [login]]) accept([findingsWith(...checks)[0]]);
  expect(JSON.parse(fs.readFileSync(file, 'utf8'))).toEqual({
    version: 1,
    accepted: [{ ...entry, covers: { keep: 'GET /u/:id', skips: ['login'] } }],
  });
});

test.each([
  ['a file', true],
  ['no file yet', false],
])('accepting writes through symbolic links to %s', (_, exists) => {
  const target = join(folder, 'shared', 'target.json');
  fs.mkdirSync(join(folder, 'shared'));
  if (exists) accept([], target);
  fs.symlinkSync('target.json', join(folder, 'shared', 'link.json'));
  fs.symlinkSync(join('shared', 'link.json'), file);
  accept(findingsWith());
  expect([fs.lstatSync(file).isSymbolicLink(), entriesIn(target).length]).toEqual([true, 2]);
  expect(fs.readdirSync(join(folder, 'shared')).sort()).toEqual(['link.json', 'target.json']);
});

test('a link to itself is refused', () => {
  fs.symlinkSync('findings.json', file);
  expect(() => accept([])).toThrow(/cannot write .*circle/);
});
