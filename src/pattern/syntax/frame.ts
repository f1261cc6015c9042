import {
  END,
  START,
  choice,
  itemsOf,
  lookahead,
  optional,
  optionsOf,
  sequence,
  text,
} from '../tree/nodes';
import type { Node } from '../tree/nodes';
import { canBeEmpty, isOptional } from '../tree/query';
import type { ReadOptions } from './options';

/** Puts a pattern's body between its anchors, with room for one trailing delimiter. */
export function frame(body: Node, options: ReadOptions): Node {
  const delimiter = text(options.delimiter);
  const end = ending(options);
  return sequence([
    ...(options.start ? [START] : []),
    body,
    ...(options.strict ? [] : [optional(sequence([delimiter, end]))]),
    options.end ? end : lookahead(choice([delimiter, end])),
  ]);
}

/** Frames a pattern of the default syntax, in which a last delimiter counts only if `strict`. */
export function framePolaris(body: Node, options: ReadOptions): Node {
  const { delimiter } = options;
  const alternatives = optionsOf(body);
  if (!options.strict) {
    return frame(choice(alternatives.map((each) => withoutTrailing(each, delimiter))), options);
  }
  if (!options.end && alternatives.every((each) => endsIn(each, delimiter))) {
    return sequence(options.start ? [START, body] : [body]);
  }
  // With every optional part left out, `/:page?` still has to match the root.
  const root =
    options.end && canBeEmpty(body) ? [optional(sequence([START, text(delimiter)]))] : [];
  return frame(sequence([body, ...root]), options);
}

function ending({ endsWith }: ReadOptions): Node {
  return endsWith.length === 0 ? END : lookahead(choice([...endsWith.map(text), END]));
}

function endsIn(node: Node, delimiter: string): boolean {
  const last = itemsOf(node).at(-1);
  return last?.type === 'text' && last.value.endsWith(delimiter);
}

function withoutTrailing(node: Node, delimiter: string): Node {
  const rest = itemsOf(node).slice(0, -1);
  const last = itemsOf(node).at(-1);
  if (last?.type === 'text' && last.value.endsWith(delimiter)) {
    return sequence([...rest, text(last.value.slice(0, -1))]);
  }
  const isOptionalDelimiter =
    last && isOptional(last) && last.body.type === 'text' && last.body.value === delimiter;
  return isOptionalDelimiter ? sequence(rest) : node;
}
