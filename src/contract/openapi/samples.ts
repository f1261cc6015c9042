import { charactersIn, textFor, type Choices } from '../../router/examples/samples';
import { LAST_IN_ONE_UNIT, rangesOf } from '../../pattern/tree/code-points';
import { isEscapedClass } from '../../pattern/tree/escapes';
import type { CharClass } from '../../pattern/tree/nodes';
import { takes, valueNodeOf } from './constraint';
import { escaped, fill, templateKey, parametersOf, type Template } from './template';

/**
 * Values for a template's parameters, escaped as a client would send them. They differ from one
 * parameter and one `round` to the next, as far as the constraints allow.
 */
export function sampleValues(template: Template, round: number): string[] {
  return parametersOf(template).map((parameter, i) => {
    const node = valueNodeOf(parameter);
    const value = node
      ? textFor(node, choicesFor(parameter.flags, round, round + i))
      : freeValue(round, i);
    return escaped(value).replaceAll('/', '%2F');
  });
}

/**
 * Sample values that make the template's URL look like a URL of `prefix`: each parameter gets the
 * segment that `prefix` has in its place, if the parameter accepts that segment.
 */
export function valuesLike(prefix: Template, template: Template): string[] {
  const segments = fill(prefix, sampleValues(prefix, 0)).split('/');
  const places = templateKey(template)
    .split('/')
    .flatMap((segment, i) => segment.match(/\{\}/g)?.map(() => i) ?? []);
  const values = sampleValues(template, 0);
  return parametersOf(template).map((parameter, i) => {
    const segment = segments[places[i]!];
    return segment && takes(parameter, segment) ? segment : values[i]!;
  });
}

/** Sample values such as `a/a/a` for the parameters that accept slashes; undefined if none does. */
export function valuesWithSlashes(template: Template): string[] | undefined {
  const singles = sampleValues(template, 0);
  const values = parametersOf(template).map((parameter, i) => {
    const several = Array<string>(5).fill(singles[i]!).join('/');
    return takes(parameter, several) ? several : singles[i]!;
  });
  return values.some((value) => value.includes('/')) ? values : undefined;
}

/**
 * A value for a parameter without a constraint. The rounds take turns at letters, digits and a mix
 * with `~`, so that another route's constraint is unlikely to match them all.
 */
function freeValue(round: number, index: number): string {
  const number = round * 100 + index;
  const letters = String(number).replace(/\d/g, (digit) => 'qzjkvwghyp'[Number(digit)]!);
  return [`q${letters}`, `9${number}`, `~${letters}${number}`][round % 3]!;
}

function choicesFor(flags: string, round: number, index: number): Choices {
  return {
    index,
    characters: (node) => safestCharacters(node, flags),
    repeat: ({ min, max }, once) => once.repeat(Math.min(max, Math.max(min, 1) + (round % 3))),
  };
}

function safestCharacters(node: CharClass, flags: string): string[] {
  const ascii = charactersIn(node, flags);
  const safe = ascii.filter((each) => /\w/.test(each));
  if (safe.length > 0) return safe;
  if (ascii.length > 0 || !isEscapedClass(node)) return ascii;
  return rangesOf(node.source, flags, LAST_IN_ONE_UNIT).map(([code]) => String.fromCharCode(code));
}
