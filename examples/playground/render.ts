import type { Finding, Step } from 'polaris-router';
import type { Outcome } from './evaluate';
import type { State } from './state';

type Child = Node | string;

/** Strings become text nodes, so nothing that is typed can become markup. */
function element(tag: string, className: string, ...children: Child[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const code = (...children: Child[]): HTMLElement => element('code', '', ...children);
const note = (text: string): HTMLElement => element('p', 'note', text);
const mark = (tone: number, text: string): HTMLElement => element('mark', `tone${tone % 3}`, text);

export function render(state: State, outcome: Outcome, onTry: (finding: Finding) => void): void {
  const fill = (id: string, children: Child[]): void =>
    document.getElementById(id)!.replaceChildren(...children);
  const { steps, findings } = outcome;
  fill('errors', outcome.errors.map(errorBox));
  fill('winner', winner(state, outcome));
  fill('steps', [
    steps.length ? element('ol', '', ...steps.map(stepItem)) : note('No layer matches.'),
  ]);
  fill('findings', [
    findings.length
      ? element('ul', '', ...findings.map((each) => findingItem(each, onTry)))
      : note('None.'),
  ]);
}

/** A `PatternError` has three paragraphs: the problem, the pattern with its caret, and the mend. */
function errorBox({ line, message }: Outcome['errors'][number]): HTMLElement {
  const [problem, caret, mend] = message.split('\n\n');
  const details = caret && mend ? [element('pre', '', caret), element('p', '', mend)] : [];
  return element(
    'div',
    'error',
    element('h2', '', `Line ${line.number} is left out`),
    element('p', '', problem!),
    ...details,
  );
}

function winner(state: State, { steps, path, allowed }: Outcome): Child[] {
  // An `all` route, or one that is kept ahead of another, is its guard.
  const step =
    steps.find(({ kind, rule, error }) => (kind === 'route' && rule !== 'guard-first') || error) ??
    steps.find(({ kind }) => kind === 'route' || kind === 'all');
  if (!step) return [element('p', 'failure', withoutRoute(state, path, allowed))];
  const headline = element('p', 'headline', code(step.line.text));
  if (step.error) return [headline, element('p', 'failure', `400: ${step.error}`)];
  const params = Object.entries(step.params).flatMap(([name, value]) => {
    const tone = step.spans.findLastIndex((span) => span.name === name);
    return [
      element('dt', '', tone < 0 ? name : mark(tone, name)),
      element('dd', '', JSON.stringify(value) ?? 'undefined'),
    ];
  });
  return [
    headline,
    element('p', '', highlighted(path, step.spans)),
    params.length ? element('dl', '', ...params) : note('No params.'),
  ];
}

function withoutRoute(
  { method, methodNotAllowed }: State,
  path: string,
  allowed: readonly string[],
): string {
  if (!path.startsWith('/')) return 'No route matches. A URL begins with "/".';
  if (allowed.length === 0) return 'No route matches.';
  const list = allowed.join(', ');
  if (method === 'OPTIONS') return `The router answers by itself, with Allow: ${list}`;
  return methodNotAllowed
    ? `405, with Allow: ${list}`
    : `No route serves ${method}. The path has routes for ${list}.`;
}

/** Where one parameter lies within another, the inner one shows. */
function highlighted(path: string, spans: Step['spans']): HTMLElement {
  const cuts = [
    ...new Set([0, path.length, ...spans.flatMap(({ start, end }) => [start, end])]),
  ].sort((a, b) => a - b);
  return code(
    ...cuts.slice(1).map((to, i) => {
      const from = cuts[i]!;
      const tone = spans.findLastIndex(({ start, end }) => start <= from && to <= end);
      return tone < 0 ? path.slice(from, to) : mark(tone, path.slice(from, to));
    }),
  );
}

function stepItem({ line, reason, depth }: Outcome['steps'][number]): HTMLElement {
  const why = reason ? [note(`Ahead of the next: ${reason}`)] : [];
  const item = element(
    'li',
    '',
    code(line.text),
    element('span', 'note', ` line\u00a0${line.number}`),
    ...why,
  );
  item.style.marginLeft = `${Math.min(depth, 4) * 1.5}em`;
  return item;
}

function findingItem(finding: Finding, onTry: (finding: Finding) => void): HTMLElement {
  const item = element('li', '', element('strong', '', `${finding.kind}: `), finding.message);
  if (finding.example === undefined) return item;
  const button = element('button', '', `Try ${finding.example}`);
  button.addEventListener('click', () => onTry(finding));
  item.append(' ', button);
  return item;
}
