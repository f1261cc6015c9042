import type { Finding, Step } from 'polaris-router';
import type { Outcome } from './evaluate';
import type { Answer } from './request';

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

export function render(outcome: Outcome, onTry: (finding: Finding) => void): void {
  const fill = (id: string, children: Child[]): void =>
    document.getElementById(id)!.replaceChildren(...children);
  const { steps, findings } = outcome;
  fill('errors', outcome.errors.map(errorBox));
  fill('winner', winner(outcome));
  fill('warnings', outcome.warnings.map(warningBox));
  fill('steps', [
    steps.length ? element('ol', '', ...steps.map(stepItem)) : note('No layer matches.'),
  ]);
  fill('findings', [
    findings.length
      ? element('ul', '', ...findings.map((each) => findingItem(each, onTry)))
      : note('None.'),
  ]);
}

function errorBox({ line, message }: Outcome['errors'][number]): HTMLElement {
  return box('error', `Line ${line.number} is left out`, message);
}

function warningBox({ line, message }: Outcome['warnings'][number]): HTMLElement {
  return box('warning', line ? `Warning at line ${line.number}` : 'Warning', message);
}

/** A message about a pattern has an indented paragraph, in which a caret points at the fault. */
function box(className: string, title: string, message: string): HTMLElement {
  const paragraphs = message
    .split('\n\n')
    .map((text) => element(text.startsWith('  ') ? 'pre' : 'p', '', text));
  return element('div', className, element('h2', '', title), ...paragraphs);
}

function winner({ answer, passed, steps, path }: Outcome): Child[] {
  const numbers = passed.map(({ number }) => number).join(', ');
  const before = passed.length
    ? [note(`${passed.length > 1 ? 'Lines' : 'Line'} ${numbers} ran first, and called next().`)]
    : [];
  if (answer.by !== 'line') return [element('p', 'failure', withoutRoute(answer)), ...before];
  const spans = steps.find(({ line }) => line === answer.line)?.spans ?? [];
  const params = Object.entries(answer.params).flatMap(([name, value]) => {
    const tone = spans.findLastIndex((span) => span.name === name);
    return [
      element('dt', '', tone < 0 ? name : mark(tone, name)),
      element('dd', '', JSON.stringify(value) ?? 'undefined'),
    ];
  });
  return [
    element('p', 'headline', code(answer.line.text)),
    element('p', '', highlighted(path, spans)),
    params.length ? element('dl', '', ...params) : note('No params.'),
    ...before,
  ];
}

function withoutRoute(answer: Exclude<Answer, { by: 'line' }>): string {
  switch (answer.by) {
    case 'router':
      return answer.status === 200
        ? `The router answers by itself, with Allow: ${answer.allow}`
        : `${answer.status}, with Allow: ${answer.allow}`;
    case 'error':
      return `${answer.status}: ${answer.message}`;
    case 'nobody':
      return '404: No route answers.';
  }
}

/** Marks the parameters in the path. Where one lies within another, the inner one gives the colour. */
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
