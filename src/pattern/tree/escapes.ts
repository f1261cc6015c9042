import { choice, mapLeaves, sequence, text, type CharClass, type Node, type Tree } from './nodes';

// Finds what `encodeURI` escapes, and also `?` and `#`. A `%` that begins an escape is left alone.
const ESCAPED_BY_CLIENTS = /([^\w!$&'()*+,\-./:;=@~%]|%(?![\da-fA-F]{2}))/u;
const LONE_SURROGATE = /^\p{Surrogate}$/u;

/** A class that also matches characters that a path spells with several code units. */
export interface EscapedClass extends CharClass {
  /** The class as the user wrote it, such as `\p{L}`. */
  readonly written: string;
  /** Matches the class's characters as percent-escapes or as surrogate pairs. */
  readonly escapes?: Node;
}

export function isEscapedClass(node: Node): node is EscapedClass {
  return 'written' in node;
}

export function isEscapedByClients(value: string): boolean {
  return ESCAPED_BY_CLIENTS.test(value);
}

/** Adds the escaped spellings to a tree. Paths are never decoded, so the pattern is encoded. */
export function withEscapes({ root, flags, matchesEscapes }: Tree): Node {
  const ignoreCase = flags.includes('i');

  function visit(leaf: Node): Node {
    if (isEscapedClass(leaf) && leaf.escapes)
      return choice([leaf.escapes, { type: 'class', source: leaf.source }]);
    if (leaf.type !== 'text') return leaf;
    return sequence(
      leaf.value
        .split(ESCAPED_BY_CLIENTS)
        .map((piece, i) => (i % 2 === 0 ? text(piece) : spellings(piece, ignoreCase))),
    );
  }

  return matchesEscapes ? mapLeaves(root, visit) : root;
}

function spellings(character: string, ignoreCase: boolean): Node {
  if (LONE_SURROGATE.test(character)) return text(character);
  const cases = ignoreCase ? letterCases(character) : [character];
  const escapes = cases.map((variant) => encodeURIComponent(variant));
  return choice([...escapes.map(ignoreCase ? text : inEitherHexCase), text(character)]);
}

function letterCases(character: string): string[] {
  const upper = character.toUpperCase();
  const variants = new Set([character, upper, character.toLowerCase(), upper.toLowerCase()]);
  // As in a RegExp, no letter folds to several letters or to an ASCII one.
  return [...variants].filter(
    (variant) =>
      variant === character ||
      (variant.length === character.length && variant > '\x7f' && variant.toUpperCase() === upper),
  );
}

function inEitherHexCase(escape: string): Node {
  return sequence(
    [...escape].map((digit) =>
      digit >= 'A' ? { type: 'class', source: `[${digit}${digit.toLowerCase()}]` } : text(digit),
    ),
  );
}
