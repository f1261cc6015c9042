import type { AST } from '@eslint-community/regexpp';
import { ANY, END, START, choice, repeat, sequence, text } from '../tree/nodes';
import type { Capture, Node } from '../tree/nodes';
import { loadRegexpp } from './parsers';
import { PatternError } from './pattern-error';

/** Names each group, in the order in which they open. Undefined means that it captures nothing. */
export type GroupNamer = (
  group: AST.CapturingGroup,
) => Pick<Capture, 'name' | 'role' | 'splitAt'> | undefined;

/**
 * The user's pattern, for errors. `offset` is where the regex begins in the pattern, if it appears
 * there unchanged.
 */
export interface Origin {
  readonly pattern: string;
  readonly offset?: number;
}

/** Makes the node for the class at these offsets of the source. */
export type ClassReader = (start: number, end: number) => Node;

const NOT_NEWLINE: Node = { type: 'class', source: '.' };
const NOTHING = sequence([]);

/** Reads regex source into the tree. */
export function readRegex(
  source: string,
  flags: string,
  origin: Origin,
  namer: GroupNamer,
  readClass?: ClassReader,
): Node {
  function alternatives(parent: { alternatives: AST.Alternative[] }): Node {
    return choice(parent.alternatives.map(({ elements }) => sequence(elements.map(convert))));
  }

  function convert(node: AST.Element): Node {
    switch (node.type) {
      case 'Character':
        return text(String.fromCodePoint(node.value));
      case 'Quantifier':
        return repeat(convert(node.element), node.min, node.max, node.greedy);
      case 'Group':
        return node.modifiers ? opaque(node.raw, alternatives(node)) : alternatives(node);
      case 'CapturingGroup': {
        const naming = namer(node);
        const body = alternatives(node);
        if (node.references.length > 0) return { type: 'capture', body, ...naming, id: node };
        return naming ? { type: 'capture', body, ...naming } : body;
      }
      case 'Backreference':
        return sequence([node.resolved].flat().map((id) => ({ type: 'backreference', id })));
      case 'Assertion':
        return assertion(node);
      default: {
        const read = characterClass(node, flags);
        return readClass && read.type === 'class' ? readClass(node.start, node.end) : read;
      }
    }
  }

  function assertion(node: AST.Assertion): Node {
    if (node.kind === 'word') return { type: 'anchor', source: node.negate ? '\\B' : '\\b' };
    if (node.kind === 'lookahead' || node.kind === 'lookbehind') {
      const behind = node.kind === 'lookbehind';
      return { type: 'look', body: alternatives(node), behind, negate: node.negate };
    }
    const atStart = node.kind === 'start';
    if (!flags.includes('m')) return atStart ? START : END;
    return { type: 'look', body: NOT_NEWLINE, behind: atStart, negate: true };
  }

  return alternatives(parse(source, flags, origin));
}

function parse(source: string, flags: string, { pattern, offset }: Origin): AST.Pattern {
  const { RegExpParser, RegExpSyntaxError } = loadRegexpp();
  try {
    const mode = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
    const ast = new RegExpParser().parsePattern(source, 0, source.length, mode);
    // The parser knows newer regex syntax than this Node may, so the native engine must agree.
    new RegExp(source, flags);
    return ast;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const place = error instanceof RegExpSyntaxError ? Math.min(error.index, source.length - 1) : 0;
    throw regexError(pattern, offset === undefined ? 0 : offset + place, error);
  }
}

export function regexError(pattern: string, index: number, cause: Error): PatternError {
  const problem = `Invalid regular expression: ${cause.message.split(': ').at(-1)}`;
  const mend = 'Mend the regex, or put "\\" before a character that is meant literally.';
  return new PatternError(pattern, index, problem, mend);
}

function characterClass(
  node: AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass,
  flags: string,
): Node {
  if (node.raw === '.' && flags.includes('s')) return ANY;
  if (flags.includes('v') && holdsStrings(node.raw)) return opaque(node.raw, NOTHING);
  if (node.type === 'CharacterClass' && !node.negate && node.elements.length === 1) {
    const only = node.elements[0]!;
    if (only.type === 'Character') return text(String.fromCodePoint(only.value));
  }
  return { type: 'class', source: node.raw };
}

/**
 * Whether a class holds strings, as `[\q{ab}]` does. Such a class is one that cannot be negated.
 */
function holdsStrings(source: string): boolean {
  try {
    new RegExp(`[^${source}]`, 'v');
    return false;
  } catch {
    return true;
  }
}

function opaque(source: string, body: Node): Node {
  return { type: 'opaque', source, body };
}
