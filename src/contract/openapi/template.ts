import type { Pattern } from '../../router/table/pattern';
import { isEscapedByClients } from '../../pattern/tree/escapes';
import {
  END,
  START,
  itemsOf,
  text,
  type Anchor,
  type Look,
  type Node,
  type Text,
} from '../../pattern/tree/nodes';
import { childrenOf, contains, isAnchor, isNativeOnly, isOptional } from '../../pattern/tree/query';
import { takes, type PathParameter } from './constraint';
import { UniqueNames } from './names';

// Writes a pattern as OpenAPI's path templates, which have text and parameters but nothing optional.

export type Template = readonly (Text | PathParameter)[];

/** One way through a pattern's optional parts and alternatives, with its `^` and `$` still in it. */
type Run = readonly (Text | PathParameter | Anchor)[];

/** Express 5 allows a pattern 256 forms, and each may come with or without a trailing slash. */
const MAX_RUNS = 512;
const SLASH = text('/');

/** Gives a template for each form of the pattern, or undefined if templates cannot express it or would be too many. */
export function templatesOf(pattern: Pattern): Template[] | undefined {
  const { plain, options } = pattern;
  if (plain) {
    const pieces = plain.literals.flatMap((literal, i): Template => {
      const name = plain.names[i];
      return name ? [text(literal), { type: 'parameter', name, flags: '' }] : [text(literal)];
    });
    return [tidy(pieces)];
  }
  const runs = spellOut(pattern.tree.root, pattern.tree.flags, !options.end);
  if (!runs?.every((run) => isAnchored(run, !options.end))) return undefined;
  const templates = runs
    .filter(canMatch)
    .map((run) => tidy(run.filter(takesText)))
    .flatMap(withoutEmptyEnd);
  const spellings = new Set(templates.map(templateKey));
  return templates.filter((template) => {
    const key = templateKey(template);
    const isSlashedTwin = key !== '/' && key.endsWith('/') && spellings.has(key.slice(0, -1));
    return key.startsWith('/') && !isSlashedTwin;
  });
}

/**
 * A path parameter of OpenAPI cannot be empty, so `/push*` needs `/push` beside `/push{0}`. But
 * `/files/*` gets no `/files/`, since an app hardly means to offer that path.
 */
function withoutEmptyEnd(template: Template): Template[] {
  const last = template.at(-1)!;
  if (last.type === 'text' || !last.capture || !takes(last, '')) return [template];
  const shorter = template.slice(0, -1);
  return templateKey(shorter).endsWith('/') ? [template] : [template, ...withoutEmptyEnd(shorter)];
}

/** Puts each template of a route behind each template of its mount. */
export function joinTemplates(
  mounts: readonly Template[] | undefined,
  inner: readonly Template[] | undefined,
): Template[] | undefined {
  if (!mounts || !inner || mounts.length * inner.length > MAX_RUNS) return undefined;
  return mounts.flatMap((mount) => {
    const last = mount.at(-1);
    const base =
      last?.type === 'text' ? mount.with(-1, text(last.value.replace(/\/$/, ''))) : mount;
    return inner.map((own) => tidy(templateKey(own) === '/' ? base : [...base, ...own]));
  });
}

export function parametersOf(template: Template): PathParameter[] {
  return template.filter((piece) => piece.type === 'parameter');
}

/** The path, with `values` in the places of the parameters. */
export function fill(template: Template, values: readonly string[]): string {
  let next = 0;
  return template
    .map((piece) => (piece.type === 'text' ? escaped(piece.value) : (values[next++] ?? '{}')))
    .join('');
}

/** Templates that differ only in the names of their parameters have the same key. */
export function templateKey(template: Template): string {
  return fill(template, []);
}

/** Makes the parameters' names fit between braces, and numbers a name that a mount and its route share. */
export function templateNamesOf(template: Template): string[] {
  const wanted = parametersOf(template).map(({ name }) => name.replace(/[{}/?#]/g, '_'));
  const names = new UniqueNames(new Set(wanted));
  return wanted.map((name) => names.take(name));
}

export function escaped(value: string): string {
  // The Buffer replaces a lone surrogate, on which `encodeURIComponent` would throw.
  return value.replace(/%[\da-f]{2}|[^\w/.-]/giu, (each) =>
    isEscapedByClients(each) ? encodeURIComponent(Buffer.from(each).toString()) : each,
  );
}

function spellOut(node: Node, flags: string, isPrefix: boolean): Run[] | undefined {
  const inner = (child: Node): Run[] | undefined => spellOut(child, flags, isPrefix);
  switch (node.type) {
    case 'text':
      return [[node]];
    case 'anchor':
      return isAnchor(node, '^') || isAnchor(node, '$') ? [[node]] : undefined;
    case 'look':
      return isPrefix && isSegmentEnd(node) ? [[END]] : undefined;
    case 'sequence':
      return node.items.map(inner).reduce(product, [[]]);
    case 'choice':
      return node.options.map(inner).reduce(union, []);
    case 'repeat':
      return isOptional(node) ? union(inner(node.body), [[]]) : undefined;
    case 'capture': {
      const { name, body } = node;
      if (name === undefined || contains(body, isNativeOnly)) return undefined;
      const asText = typeof name === 'number' ? inner(body) : undefined;
      if (asText) return asText;
      // `(/.*)?`, and `/:name*` in Express 4, capture a slash with the value. The slash becomes text.
      if (isOptional(body)) return union(inner({ ...node, body: body.body }), [[]]);
      const [first, ...items] = itemsOf(body);
      if (typeof name === 'number' && first?.type === 'text' && first.value === '/')
        return product([[SLASH]], inner({ ...node, body: { type: 'sequence', items } }));
      return [[{ type: 'parameter', name: String(name), capture: node, flags }]];
    }
    default:
      return undefined;
  }
}

function product(heads: Run[] | undefined, tails: Run[] | undefined): Run[] | undefined {
  if (!heads || !tails || heads.length * tails.length > MAX_RUNS) return undefined;
  return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
}

function union(some: Run[] | undefined, more: Run[] | undefined): Run[] | undefined {
  return some && more && some.length + more.length <= MAX_RUNS ? [...some, ...more] : undefined;
}

/** Whether the lookahead is the `(?=/|$)` with which a mount's pattern ends. */
function isSegmentEnd({ body, behind, negate }: Look): boolean {
  const isOther = (node: Node): boolean =>
    node.type === 'text' ? node.value !== '/' : !isAnchor(node, '$') && !childrenOf(node).length;
  return !behind && !negate && !contains(body, isOther);
}

function takesText(piece: Run[number]): piece is Template[number] {
  return piece.type !== 'anchor';
}

function isAnchored(run: Run, isPrefix: boolean): boolean {
  const has = ({ source }: Anchor): boolean =>
    run.some((piece) => piece.type === 'anchor' && piece.source === source);
  return has(START) && (isPrefix || has(END));
}

/** False if there is text before a `^` or behind a `$`. */
function canMatch(run: Run): boolean {
  const [first, last] = [run.findIndex(takesText), run.findLastIndex(takesText)];
  return run.every(
    (piece, i) => takesText(piece) || first < 0 || (piece.source === '^' ? i < first : i > last),
  );
}

/** Drops empty text, and writes out the slash that a leading wildcard would take. */
function tidy(pieces: Template): Template {
  const kept = pieces.filter((piece) => piece.type !== 'text' || piece.value !== '');
  return kept[0]?.type === 'text' ? kept : [SLASH, ...kept];
}
