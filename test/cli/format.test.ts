import { runInNewContext } from 'node:vm';
import { formatFindings } from '../../src/cli/format-findings';
import { formatAnnotations } from '../../src/cli/format-github';

const made = (kind, patterns, more = {}) => ({ kind, patterns, message: `${patterns}.`, ...more });
const text = (shown, all = shown) => formatFindings(shown, all, ['Summary.']);
const guardsIn = (report) => [
  ...runInNewContext(`({ ${/^guards: .*/ms.exec(report)[0]} })`).guards,
];

const revived = made('order-change', ['/u/:id', '/u/me'], {
  method: 'GET',
  shadowed: true,
  revived: true,
});
const kept = (later, skips) =>
  made('order-change', ['/me/:tab', later], { method: 'GET', keep: 'GET /me/:tab', skips });
const at = (line, pattern, more = {}) => ({ pattern, handler: 'h', file: 'a.js', line, ...more });

test('leads with what never runs, tells of changes briefly, and ends with their guards', () => {
  const findings = [
    revived,
    { ...kept('/me/card', ['login', 'audit']), shadowed: true, mend: 'declare it first' },
    made('overtaken', ['/r/:name', '/r/pay'], { keep: 'GET /r/:name', skips: [] }),
    kept('/:any/bill', ['audit']),
    made('unknown-guard', ['GET /gone']),
    made('duplicate-name', ['/a', '/b']),
    made('duplicate-name', ['/a', '/c']),
    made('unreachable', ['/u/me', '/u/:id'], { method: 'GET', mend: 'move it' }),
  ];
  expect(text(findings)).toBe(`Never runs:
unreachable  /u/me,/u/:id.
             Mend: move it

Probably never runs:
shadowed  GET /me/card runs only if /me/:tab passes the request on. Mend this unless that route is meant as a check.
          Mend: declare it first

Wrong today:
unknown-guard   GET /gone.
duplicate-name  /a,/b.
duplicate-name  /a,/c.

Changed by specificity:
overtaken  /r/:name,/r/pay.
           Entry for guards: 'GET /r/:name'

Would start to run with specificity. Look at what the earlier route's handler checks:
order-change  /u/:id  would run after:
                GET /u/me

Would change with specificity:
order-change  /me/:tab  would run after:
                GET /me/card  Skips: login, audit
                GET /:any/bill  Skips: audit

Summary.

The list below matters only if the app is ranked by specificity, through adopt, adoptAll or Router.
Where you want the more specific route to win, declare it first.
To keep the earlier routes in their places, add these to the option guards.
The list supposes adoptAll. After a switch through adopt, run check again.
guards: [
  'GET /me/:tab',
  'GET /r/:name',
]`);
});

test('one late middleware that overtakes many routes is one short paragraph', () => {
  const findings = Array.from({ length: 19 }, (_, i) =>
    made('order-change', [`/:db/r${i}`, '/_users/:id'], { method: 'GET', keep: `GET /:db/r${i}` }),
  );
  const [paragraph] = text(findings).split('\n\n');
  expect(paragraph.split('\n').map((line) => line.trim())).toEqual([
    'Would change with specificity:',
    'order-change  /_users/:id  would run before:',
    ...[0, 1, 2, 3, 4].map((i) => `GET /:db/r${i}`),
    'and 14 more, which --json lists',
  ]);
  expect(guardsIn(text(findings))).toHaveLength(19);
});

test('with no switch in view, a shadowed route shows once, even if it is accepted as unreachable', () => {
  const shadowed = made('order-change', ['/u/:id', '/u/me'], { method: 'GET', shadowed: true });
  const dead = made('unreachable', ['/u/me', '/u/:id'], { method: 'GET' });
  const headings = (...args) => text(...args).match(/^[A-Z].*:$/gm);
  expect(headings([shadowed, dead])).toEqual(['Never runs:']);
  expect(headings([shadowed], [shadowed, dead])).toEqual(['Probably never runs:']);
});

test.each([
  ['/a/{*rest}', "Rewrite: '/a/{*rest}'"],
  [['/a', "/it's"], "Rewrite: ['/a', '/it\\'s']"],
])('shows the rewrite %j in the text and in annotations', (rewrite, line) => {
  const findings = [made('syntax-change', ['/a/*'], { rewrite })];
  expect(text(findings)).toContain(`  ${line}\n`);
  expect(formatAnnotations(findings)).toEqual([`::warning title=syntax-change::/a/*.%0A${line}`]);
});

test('shows the line in a dependency beside the line that loads it', () => {
  const dependency = { file: 'node_modules/d/x.js', line: 7 };
  const sites = [at(4, '/a', { dependency }), { pattern: '/:x', handler: 'h', dependency }];
  const lines = text([made('unreachable', ['/a', '/:x'], { sites })]).split('\n');
  expect(lines.slice(2, 4).map((line) => line.trim())).toEqual([
    'node_modules/d/x.js:7 (from a.js:4)  /a  h',
    'node_modules/d/x.js:7  /:x  h',
  ]);
});

test('the list has the guards of accepted findings too, but is not printed for them alone', () => {
  const accepted = made('overtaken', ['/r/:name', '/r/pay'], { keep: 'GET /r/:name' });
  const fresh = kept('/me/card', []);
  expect(guardsIn(text([fresh], [accepted, fresh]))).toEqual(['GET /r/:name', 'GET /me/:tab']);
  expect(text([revived], [accepted, revived])).toMatch(/Summary\.$/);
});

test('says that the list may be short, even if the baseline accepts the incomplete check', () => {
  const fresh = kept('/me/card', []);
  expect(text([fresh], [fresh, made('incomplete', ['/x'])])).toContain(
    'may be missing entries.\nguards: [',
  );
});

test('any entry reads back as it is, and steers no terminal', () => {
  const keeps = [
    "GET /it's",
    'GET /\\d"\\',
    'GET /\n\r\0\x1b\x9b\u2028\u202e',
    'GET /😀\ud800`${a}',
  ];
  const report = text(keeps.map((keep) => made('order-change', ['/a', '/b'], { keep })));
  expect(guardsIn(Buffer.from(report).toString())).toEqual(keeps);
  expect(report.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
});

test('two routes with one pattern are two causes', () => {
  const dead = (pattern, line) =>
    made('unreachable', [pattern, '/:x'], {
      sites: [
        { pattern, handler: 'dead', file: 'a.js', line: 9 },
        { pattern: '/:x', handler: 'broad', file: 'a.js', line },
      ],
    });
  expect(text([dead('/a', 1), dead('/b', 2), dead('/c', 1)]).match(/^\w+|And \d/gm)).toEqual([
    'Never',
    'unreachable',
    'And 1',
    'unreachable',
    'Summary',
  ]);
});

test('an annotation stands at the first line that is known, or at none', () => {
  const sites = [
    { pattern: '/me/:tab', handler: 'tab' },
    { pattern: '/me/card', handler: 'card', file: 'a,b:%\n.js', line: 4 },
  ];
  const findings = [{ ...kept('/me/card', ['login']), sites }, made('unknown-guard', ['GET /x'])];
  expect(formatAnnotations(findings)).toEqual([
    '::warning file=a%2Cb%3A%25%0A.js,line=4,title=order-change::/me/:tab,/me/card.' +
      '%0A(in a dependency)  /me/:tab  tab%0Aa,b:%25\\u000a.js:4  /me/card  card' +
      "%0ASkips: login%0AEntry for guards: 'GET /me/:tab'",
    '::error title=unknown-guard::GET /x.',
  ]);
});
