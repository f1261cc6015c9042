import { charSet } from '../tree/char-set';
import { itemsOf, optionsOf, type Node } from '../tree/nodes';
import {
  canBeEmpty,
  childrenOf,
  isAnchor,
  isNativeOnly,
  isOptional,
  isZeroWidth,
} from '../tree/query';
import { isEnding } from './forms';

export interface TextPart {
  readonly kind: 'text';
  readonly value: string;
}

export interface VariablePart {
  readonly kind: 'constrained' | 'parameter' | 'wildcard';
  /** Whether a regex limits what the part takes. That can hold of a wildcard too: `:ids(\d+)+`. */
  readonly isNarrowed: boolean;
  readonly canBeEmpty: boolean;
  /** True of wildcards, and of optional segments that the limit on forms left unexpanded. */
  readonly crossesSlash: boolean;
  /** True of an unexpanded optional segment, which ranks as a segment of its own. */
  readonly opensSegment?: boolean;
}

export type FormPart = TextPart | VariablePart;

/** The parts of one form. Ranking and the route table need nothing else from the form. */
export interface FormParts {
  readonly parts: readonly FormPart[];
  /** Whether the path must end where the parts do, a trailing slash aside. */
  readonly isClosed: boolean;
}

export const WILDCARD: VariablePart = {
  kind: 'wildcard',
  isNarrowed: false,
  canBeEmpty: true,
  crossesSlash: true,
};

export const PARAMETER: VariablePart = {
  kind: 'parameter',
  isNarrowed: false,
  canBeEmpty: false,
  crossesSlash: false,
};

const ANY_CHARACTER = /^(?:\.|\[\^\]|\[\\s\\S\]|\[\\S\\s\])$/;
const ANY_BUT_SLASH = /^\[\^\\?\/\]$/;

export function partsOf(form: readonly Node[], flags: string): FormParts {
  const first = form.findIndex((node) => !isZeroWidth(node));
  const end = form.findLastIndex((node) => !isEnding(node)) + 1;
  const isAnchored = form
    .slice(0, first < 0 ? undefined : first)
    .some((node) => isAnchor(node, '^'));
  const parts: FormPart[] = isAnchored ? [] : [WILDCARD];
  let afterLookaround = false;
  for (const node of form.slice(0, end)) {
    if (isZeroWidth(node)) {
      afterLookaround ||= node.type === 'look';
    } else if (node.type === 'text') {
      appendText(parts, node.value);
      afterLookaround = false;
    } else {
      parts.push(variablePart(node, flags, afterLookaround));
      afterLookaround = false;
    }
  }
  return { parts, isClosed: form.slice(end).some((node) => isAnchor(node, '$')) };
}

function appendText(parts: FormPart[], value: string): void {
  const last = parts.at(-1);
  if (last?.kind === 'text') parts[parts.length - 1] = { kind: 'text', value: last.value + value };
  else parts.push({ kind: 'text', value });
}

function variablePart(node: Node, flags: string, afterLookaround: boolean): VariablePart {
  const crossesSlash = canTakeSlash(node, flags);
  const isNarrowed = afterLookaround || !isUnconstrained(node);
  const part = { isNarrowed, canBeEmpty: canBeEmpty(node), crossesSlash };
  const isPastCap = node.type === 'choice' || isOptional(node);
  if (isPastCap && !holdsWildcard(node, flags)) {
    return { ...part, kind: 'constrained', opensSegment: startsWithSlash(node) };
  }
  return { ...part, kind: crossesSlash ? 'wildcard' : isNarrowed ? 'constrained' : 'parameter' };
}

function isUnconstrained(node: Node): boolean {
  if (node.type === 'capture')
    return Boolean(node.role) || isUnconstrained(node.repeats?.item ?? node.body);
  if (node.type === 'class') return ANY_CHARACTER.test(node.source);
  if (node.type !== 'repeat' || node.body.type !== 'class') return false;
  const { source } = node.body;
  return (
    node.min <= 1 &&
    node.max === Infinity &&
    (ANY_CHARACTER.test(source) || ANY_BUT_SLASH.test(source))
  );
}

function canTakeSlash(node: Node, flags: string): boolean {
  if (node.type === 'text') return node.value.includes('/');
  if (node.type === 'class') return charSet(node.source, flags).has(0x2f);
  if (node.type === 'capture' && node.role === 'parameter')
    return node.repeats?.separator.includes('/') ?? false;
  if (isZeroWidth(node)) return false;
  return isNativeOnly(node) || childrenOf(node).some((child) => canTakeSlash(child, flags));
}

/** Whether the node can take a slash other than those that it spells out. */
function holdsWildcard(node: Node, flags: string): boolean {
  if (node.type === 'text' || !canTakeSlash(node, flags)) return false;
  const isContainer = ['sequence', 'choice', 'capture'].includes(node.type) || isOptional(node);
  return !isContainer || childrenOf(node).some((child) => holdsWildcard(child, flags));
}

function startsWithSlash(node: Node): boolean {
  if (node.type === 'text') return node.value.startsWith('/');
  if (node.type === 'repeat' || node.type === 'capture') return startsWithSlash(node.body);
  if (node.type === 'choice') return optionsOf(node).every(startsWithSlash);
  return node.type === 'sequence' && itemsOf(node).slice(0, 1).some(startsWithSlash);
}
