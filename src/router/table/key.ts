import type { FormParts } from '../../pattern/rank/parts';
import type { PlainPattern } from '../../pattern/syntax/plain';
import { isEscapedByClients } from '../../pattern/tree/escapes';
import type { Tree } from '../../pattern/tree/nodes';
import { isUnicode } from '../../pattern/tree/query';

/** The steps that lead through the index to a form. Every path that the form matches takes them. */
export type IndexKey = readonly KeyPart[];

export type KeyPart =
  /** ASCII text. */
  | string
  /** A whole segment that is not empty. */
  | { readonly type: 'parameter' }
  /** Whatever is left of the segment. */
  | { readonly type: 'rest' }
  /** A whole segment of text that has several spellings, such as `café` and `caf%C3%A9`. */
  | { readonly type: 'spelled'; readonly spelling: string };

export function plainKey({ literals }: PlainPattern): IndexKey {
  const key: KeyPart[] = [literals[0]!];
  for (let i = 1; i < literals.length; i++) key.push({ type: 'parameter' }, literals[i]!);
  return key;
}

/**
 * Gives one text for all spellings of a segment. Only the index uses it; matching never decodes.
 */
export function canonicalSpelling(segment: string): string {
  try {
    return decodeURIComponent(segment).toUpperCase();
  } catch {
    return segment.toUpperCase();
  }
}

interface SegmentText {
  /** The text before the segment's first variable part. */
  readonly lead: string;
  readonly isLiteral: boolean;
  /** Whether the segment is one parameter with no constraint, and nothing else. */
  readonly isParameter?: boolean;
}

/** The segments of a form, up to the first that can take a slash. */
function leadingSegments({ parts, isClosed }: FormParts): SegmentText[] {
  const [first] = parts;
  if (first?.kind !== 'text' || first.value[0] !== '/') return [];
  const segments = [{ lead: '', isLiteral: true, isParameter: false }];
  for (const part of parts) {
    const last = segments.at(-1)!;
    if (part.kind !== 'text') {
      last.isParameter =
        last.isLiteral && !last.lead && part.kind === 'parameter' && !part.canBeEmpty;
      last.isLiteral = false;
      if (part.crossesSlash) return segments.slice(1);
      continue;
    }
    const [head, ...rest] = part.value.split('/');
    if (last.isLiteral) last.lead += head;
    if (head) last.isParameter = false;
    for (const lead of rest) segments.push({ lead, isLiteral: true, isParameter: false });
  }
  if (!isClosed) segments.at(-1)!.isLiteral = false;
  return segments.slice(1);
}

export function formKey(formParts: FormParts, tree: Tree, indexFoldsCase: boolean): IndexKey {
  const segments = leadingSegments(formParts);
  const key: KeyPart[] = [];
  segments.forEach(({ lead, isLiteral, isParameter }, i) => {
    const known = indexablePrefix(lead, tree, indexFoldsCase);
    const isSpelled = isLiteral && known !== lead && tree.matchesEscapes && !lead.includes('%');
    if (isSpelled) key.push('/', { type: 'spelled', spelling: canonicalSpelling(lead) });
    else if (known) key.push('/', known);
    else key.push('/');
    const isCovered = isSpelled || (isLiteral && known === lead);
    if (!isCovered && i < segments.length - 1)
      key.push({ type: isParameter ? 'parameter' : 'rest' });
  });
  // For the path `/a/`, `find` stops at a plain route for `/a`, before it reads the last slash. The
  // key drops its trailing slashes so that `find` has met this form by then.
  while (key.at(-1) === '/') key.pop();
  return key;
}

/** The start of `text` that the index can compare code by code. */
function indexablePrefix(
  text: string,
  { flags, matchesEscapes }: Tree,
  indexFoldsCase: boolean,
): string {
  const ignoresCase = flags.includes('i');
  let end = 0;
  for (; end < text.length; end++) {
    const character = text[end]!;
    if (character > '\x7f' || (matchesEscapes && isEscapedByClients(character))) break;
    if (ignoresCase && !indexFoldsCase && /[a-z]/i.test(character)) break;
    // Under these flags K also matches the Kelvin sign, and S the long s.
    if (ignoresCase && isUnicode(flags) && /[ks]/i.test(character)) break;
  }
  return text.slice(0, end);
}
