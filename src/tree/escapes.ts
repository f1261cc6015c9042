import { choice, sequence, text, type Node, type Tree } from './nodes';

// What `encodeURI` escapes, with `?` and `#`. A `%` that begins an escape is already encoded.
const ESCAPED_BY_CLIENTS = /([^\w!$&'()*+,\-./:;=@~%]|%(?![\da-fA-F]{2}))/u;
const LONE_SURROGATE = /^\p{Surrogate}$/u;

export function isEscapedByClients(value: string): boolean {
  return ESCAPED_BY_CLIENTS.test(value);
}

/** The tree's root as the matchers need it. Paths are never decoded: the pattern is encoded. */
export function withEscapes({ root, flags, matchesEscapes }: Tree): Node {
  const ignoreCase = flags.includes('i');

  function visit(node: Node): Node {
    switch (node.type) {
      case 'text':
        return sequence(
          node.value
            .split(ESCAPED_BY_CLIENTS)
            .map((piece, i) => (i % 2 === 0 ? text(piece) : spellings(piece, ignoreCase))),
        );
      case 'sequence':
        return sequence(node.items.map(visit));
      case 'choice':
        return choice(node.options.map(visit));
      default:
        return 'body' in node ? { ...node, body: visit(node.body) } : node;
    }
  }

  return matchesEscapes ? visit(root) : root;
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
