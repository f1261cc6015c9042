import { Matcher } from '../../pattern/match/matcher';
import { charSet } from '../../pattern/tree/char-set';
import { LAST_IN_ONE_UNIT, classSource, rangesOf } from '../../pattern/tree/code-points';
import { isEscapedClass } from '../../pattern/tree/escapes';
import {
  END,
  START,
  mapLeaves,
  sequence,
  type Capture,
  type CharClass,
  type Node,
} from '../../pattern/tree/nodes';
import { toSource } from '../../pattern/tree/print';

export interface PathParameter {
  readonly type: 'parameter';
  readonly name: string;
  /** Missing if the parameter is a whole segment without a constraint. */
  readonly capture?: Capture;
  readonly flags: string;
}

const ANY_IN_SEGMENT = /^(?:\.|\[\^(?:\\?\/)?\]|\[\\s\\S\]|\[\\S\\s\])$/;

/**
 * The pattern that a parameter's value must match, or undefined if any value will do. Clients escape
 * the slashes in a value, so for `:name+` they can send only one segment.
 */
export function valueNodeOf({ capture }: PathParameter): Node | undefined {
  if (!capture) return undefined;
  const { body, repeats } = capture;
  const node = sequence([repeats?.separator.includes('/') ? repeats.item : body]);
  const takesAll =
    node.type === 'repeat' &&
    node.min <= 1 &&
    node.max === Infinity &&
    node.body.type === 'class' &&
    ANY_IN_SEGMENT.test(node.body.source);
  return takesAll ? undefined : node;
}

/** Whether the parameter matches this text, as it stands in a URL. */
export function takes({ capture, flags }: PathParameter, sent: string): boolean {
  if (!capture) return !sent.includes('/');
  const root = sequence([START, capture.body, END]);
  return new Matcher({ root, flags, matchesEscapes: true }).test(sent);
}

/** What a value must match, as JSON Schema's `pattern`; undefined if any value will do. */
export function schemaPatternOf(parameter: PathParameter): string | undefined {
  const node = valueNodeOf(parameter);
  if (!node) return undefined;
  const portable = mapLeaves(node, (leaf) =>
    leaf.type === 'class' ? forUnicodeFlag(leaf, parameter.flags) : leaf,
  );
  const source = toSource(portable);
  return portable.type === 'choice' ? `^(?:${source})$` : `^${source}$`;
}

/** Validators compile a `pattern` with the `u` flag, which refuses a class such as `[\w-.]`. */
function forUnicodeFlag(node: CharClass, flags: string): CharClass {
  const written = isEscapedClass(node) ? node.written : node.source;
  try {
    charSet(written, 'u');
    return { type: 'class', source: written };
  } catch {
    const ranges = rangesOf(node.source, flags.replace('i', ''), LAST_IN_ONE_UNIT);
    const readable = classSource(ranges).replace(/\\u00([\da-f]{2})/g, (escape, hex: string) => {
      const character = String.fromCharCode(parseInt(hex, 16));
      return /[\w.~@+]/.test(character) ? character : escape;
    });
    return { type: 'class', source: readable };
  }
}
