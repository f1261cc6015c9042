/** Every syntax is read into these nodes, which mean what they would in a JavaScript RegExp. */
export type Node =
  Text | CharClass | Sequence | Choice | Repeat | Capture | Look | Anchor | Backreference | Opaque;

export interface Text {
  readonly type: 'text';
  readonly value: string;
}

/** One character out of a set, kept as regex source: `[a-z]`, `\d`, `.`. */
export interface CharClass {
  readonly type: 'class';
  readonly source: string;
}

export interface Sequence {
  readonly type: 'sequence';
  readonly items: readonly Node[];
}

export interface Choice {
  readonly type: 'choice';
  readonly options: readonly Node[];
}

export interface Repeat {
  readonly type: 'repeat';
  readonly body: Node;
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
}

export type ParamName = string | number;

export interface Capture {
  readonly type: 'capture';
  readonly body: Node;
  /** Missing on a group that is kept only for a backreference. */
  readonly name?: ParamName;
  /**
   * Set if the user wrote no regex for the body, as in `:id`, so that the body does not rank as a
   * constraint.
   */
  readonly role?: 'parameter' | 'wildcard';
  /** The text at which the value is split, if the param is an array. */
  readonly splitAt?: string;
  /** For `:name+` and `:name*`, the single item and the separator that the body repeats. */
  readonly repeats?: { readonly item: Node; readonly separator: string };
  /** The object by which a backreference refers to this group. */
  readonly id?: object;
}

export interface Look {
  readonly type: 'look';
  readonly body: Node;
  readonly behind: boolean;
  readonly negate: boolean;
}

export interface Anchor {
  readonly type: 'anchor';
  readonly source: '^' | '$' | '\\b' | '\\B';
}

export interface Backreference {
  readonly type: 'backreference';
  readonly id: object;
}

/** Regex that only the native engine can run: `(?i:…)`, or a class that holds strings. */
export interface Opaque {
  readonly type: 'opaque';
  readonly source: string;
  readonly body: Node;
}

export interface Tree {
  readonly root: Node;
  /** Any of `i`, `u` and `v`. The effects of `m` and `s` are written into the nodes. */
  readonly flags: string;
  /** Whether literal text also matches its percent-escaped spelling. */
  readonly matchesEscapes: boolean;
  /**
   * Set on the tree of one form: the tree of the whole pattern, which matches whenever the form
   * does.
   */
  readonly whole?: Tree;
}

export const START: Anchor = { type: 'anchor', source: '^' };
export const END: Anchor = { type: 'anchor', source: '$' };
export const ANY: CharClass = { type: 'class', source: '[\\s\\S]' };

export function text(value: string): Text {
  return { type: 'text', value };
}

/** Flattens nested sequences and joins neighbouring text. */
export function sequence(nodes: readonly Node[]): Node {
  const items: Node[] = [];
  // `flatMap` in place of these loops made declaring routes measurably slower.
  for (const outer of nodes) {
    for (const node of itemsOf(outer)) {
      const last = items.at(-1);
      if (node.type !== 'text') items.push(node);
      else if (last?.type === 'text') items[items.length - 1] = text(last.value + node.value);
      else if (node.value !== '') items.push(node);
    }
  }
  return items.length === 1 ? items[0]! : { type: 'sequence', items };
}

export function choice(options: readonly Node[]): Node {
  return options.length === 1 ? options[0]! : { type: 'choice', options };
}

export function repeat(body: Node, min: number, max: number, greedy = true): Repeat {
  return { type: 'repeat', body, min, max, greedy };
}

export function optional(body: Node): Repeat {
  return repeat(body, 0, 1);
}

export function lookahead(body: Node, negate = false): Look {
  return { type: 'look', body, behind: false, negate };
}

/** Turns a capture of one item into a capture of one or more, which arrive as one string. */
export function repeatedCapture(single: Capture, separator: string): Capture {
  const item = single.body;
  const body = separator
    ? sequence([item, repeat(sequence([text(separator), item]), 0, Infinity)])
    : repeat(item, 1, Infinity);
  return { ...single, body, repeats: { item, separator } };
}

export function itemsOf(node: Node): readonly Node[] {
  return node.type === 'sequence' ? node.items : [node];
}

export function optionsOf(node: Node): readonly Node[] {
  return node.type === 'choice' ? node.options : [node];
}

/** A copy of the tree with each childless node replaced. */
export function mapLeaves(node: Node, replace: (leaf: Node) => Node): Node {
  const map = (child: Node): Node => mapLeaves(child, replace);
  if (node.type === 'sequence') return sequence(node.items.map(map));
  if (node.type === 'choice') return choice(node.options.map(map));
  return 'body' in node ? { ...node, body: map(node.body) } : replace(node);
}
