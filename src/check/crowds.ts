import { MAX_WORK, workOfBatch } from '../pattern/match/speed';
import { groupBy } from '../pattern/maps';
import type { FormParts } from '../pattern/rank/parts';
import type { Form } from '../router/table/form';
import { formKey, type IndexKey } from '../router/table/key';
import { treeOf } from '../router/table/pattern';
import { finding, type Finding } from './finding';
import type { MountedPattern } from './outline';

// The index tells patterns apart by their leading segments. A long path must be tested against every
// pattern that the index cannot tell apart, so a crowd of such patterns is slow even if each is quick.

/** The measured cost of testing one form, and of ranking it if it matches, in the units of `MAX_WORK`. */
const TEST_WORK = 200;
const RANK_WORK = 500;

interface Entry {
  readonly declared: MountedPattern;
  readonly form: Form;
  readonly formParts: FormParts;
}

/** The patterns that a path is tested against on its way to one node of the index, and their cost. */
interface Crowd {
  readonly key: string;
  readonly work: number;
  readonly count: number;
}

/** `declared` holds no plain pattern: for those, the index is enough. */
export function* crowds(declared: readonly MountedPattern[]): Generator<Finding> {
  const nodes = groupBy(declared.flatMap(entriesOf), keyOf);
  const above: Crowd[] = [];
  for (const key of [...nodes.keys()].sort()) {
    while (above.length > 0 && !key.startsWith(above.at(-1)!.key)) above.pop();
    const outer = above.at(-1) ?? { key: '', work: 0, count: 0 };
    if (isSlow(outer)) continue;
    const entries = nodes.get(key)!;
    const count = outer.count + new Set(entries.map((entry) => entry.declared)).size;
    const work = outer.work + workOf(entries);
    above.push({ key, work, count });
    if (!isSlow(above.at(-1)!)) continue;
    const { joined: name, layer } = entries[0]!.declared;
    const message =
      `${name} is among ${count} patterns that no leading text tells apart, so a long path can hold them up. ` +
      'Begin them with different literal segments.';
    yield finding('slow', [{ name, layer }], {}, message);
  }
}

/** A single pattern is no crowd: `obstacleToSpeed` judges it. */
function isSlow({ work, count }: Crowd): boolean {
  return work > MAX_WORK && count > 1;
}

function entriesOf(declared: MountedPattern): Entry[] {
  const { pattern, branch } = declared;
  return pattern.forms.map((form) => ({
    declared,
    form,
    formParts: branch.joins[0]!.partsOf(form),
  }));
}

function keyOf({ declared: { pattern }, formParts }: Entry): string {
  const foldsCase = !pattern.options.sensitive;
  const text = formKey(formParts, pattern.tree, foldsCase).map(textOf).join('');
  return foldsCase ? text.toLowerCase() : text;
}

function textOf(step: IndexKey[number]): string {
  if (typeof step === 'string') return step;
  return step.type === 'spelled' ? step.spelling : '\0';
}

function workOf(entries: readonly Entry[]): number {
  let work = 0;
  for (const { form, declared } of entries)
    work += TEST_WORK + (floats(form.formParts, !declared.layer.route) ? RANK_WORK : 0);
  // Each router has a batch of its own.
  for (const own of groupBy(entries, ({ declared }) => declared.branch).values()) {
    if (work > MAX_WORK) break;
    work += workOfBatch(
      own.map(({ form, declared }) => treeOf({ form, pattern: declared.pattern })),
    );
  }
  return work;
}

/**
 * Whether a form's text can stand anywhere in a path, as `a` does in `/*a*`. One path can match any
 * number of such forms.
 */
function floats({ parts, isClosed }: FormParts, isPrefix: boolean): boolean {
  const wildcards = parts.filter((part) => part.kind !== 'text' && part.crossesSlash);
  return wildcards.length + Number(!isClosed || isPrefix) > 1;
}
