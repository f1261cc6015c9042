import { runInNewContext } from 'node:vm';
import { formatFindings } from '../../src/cli/format-findings';
import { formatAnnotations } from '../../src/cli/format-github';

const made = (kind, patterns, more = {}) => ({ kind, patterns, message: `${patterns}.`, ...more });
const text = (shown, all = shown) => formatFindings(shown, all, ['Summary.']);
const guardsIn = (report) => [
  ...runInNewContext(`({ ${/^guards: .*/ms.exec(report)[0]} })`).guards,
];

const harmless = made('order-change', ['/u/:id', '/u/me'], { method: 'GET' });
const inDoubt = (later, skips) =>
  made('order-change', ['/me/:tab', later], { method: 'GET', keep: 'GET /me/:tab', skips });

test('sets the changes in doubt apart, and ends with their guards', () => {
  const findings = [
    harmless,
    inDoubt('/me/card', ['login', 'audit']),
    made('overtaken', ['/r/:name', '/r/pay'], { keep: 'GET /r/:name', skips: [] }),
    inDoubt('/me/bill', ['audit']),
    made('unknown-guard', ['GET /gone']),
    made('duplicate-name', ['/a', '/b']),
    made('duplicate-name', ['/a', '/c']),
  ];
  expect(text(findings)).toBe(`Wrong today:
unknown-guard   GET /gone.
duplicate-name  /a,/b.
duplicate-name  /a,/c.

Changed by specificity, in doubt:
overtaken  /r/:name,/r/pay.
           Entry for guards: 'GET /r/:name'

Would change with specificity, in doubt:
order-change  /me/:tab,/me/card.
              Skips: login, audit
              Entry for guards: 'GET /me/:tab'
              And 1 more, also through /me/:tab:
                GET /me/bill  Skips: audit

Would change with specificity, harmless:
order-change  /u/:id,/u/me.

Summary.

To undo the changes in doubt, add these to the guards of adopt, adoptAll or Router.
guards: [
  'GET /me/:tab',
  'GET /r/:name',
]`);
});

test('the list has the guards of accepted findings too, but is not printed for them alone', () => {
  const accepted = made('overtaken', ['/r/:name', '/r/pay'], { keep: 'GET /r/:name' });
  const fresh = inDoubt('/me/card', []);
  expect(guardsIn(text([fresh], [accepted, fresh]))).toEqual(['GET /r/:name', 'GET /me/:tab']);
  expect(text([harmless], [accepted, harmless])).toMatch(/Summary\.$/);
});

test('says that the list may be short, even if the baseline accepts the incomplete check', () => {
  const fresh = inDoubt('/me/card', []);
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
  const findings = [
    { ...inDoubt('/me/card', ['login']), sites },
    made('unknown-guard', ['GET /x']),
  ];
  expect(formatAnnotations(findings)).toEqual([
    '::warning file=a%2Cb%3A%25%0A.js,line=4,title=order-change::/me/:tab,/me/card.' +
      '%0A(in a dependency)  /me/:tab  tab%0Aa,b:%25\\u000a.js:4  /me/card  card' +
      "%0ASkips: login%0AEntry for guards: 'GET /me/:tab'",
    '::error title=unknown-guard::GET /x.',
  ]);
});
