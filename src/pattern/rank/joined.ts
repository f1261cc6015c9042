import { rankOf, type Rank } from './rank';
import type { FormPart, FormParts } from './parts';

/** What ranking needs to know of a form. */
export interface Ranked {
  readonly formParts: FormParts;
  readonly rank: Rank;
}

const SLASH: FormPart = { kind: 'text', value: '/' };
/**
 * Deeper joins are not cached: under a router that is mounted on itself, the URL sets the depth.
 */
const MAX_KEPT_DEPTH = 6;

/** The mounts above a router, joined: below `/api`, the form `/:id` ranks as `/api/:id` would. */
export class JoinedMounts {
  private readonly inners = new WeakMap<Ranked, JoinedMounts>();
  private readonly ranks = new WeakMap<Ranked, Rank>();

  constructor(
    private readonly parts: readonly FormPart[] = [],
    private readonly forms = 1,
    private readonly depth = 0,
  ) {}

  below(mount: Ranked): JoinedMounts {
    let inner = this.inners.get(mount);
    if (inner === undefined) {
      const parts = withoutLastSlash(join(this.parts, mount.formParts.parts));
      inner = new JoinedMounts(parts, this.forms * mount.rank.forms, this.depth + 1);
      if (this.depth < MAX_KEPT_DEPTH) this.inners.set(mount, inner);
    }
    return inner;
  }

  rankOf(form: Ranked, isPrefix: boolean): Rank {
    if (this.depth === 0) return form.rank;
    let rank = this.ranks.get(form);
    if (rank === undefined) {
      rank = rankOf(this.partsOf(form), isPrefix, this.forms * form.rank.forms);
      this.ranks.set(form, rank);
    }
    return rank;
  }

  partsOf({ formParts }: Ranked): FormParts {
    return { ...formParts, parts: join(this.parts, formParts.parts) };
  }
}

export const NO_MOUNTS = new JoinedMounts();

function join(outer: readonly FormPart[], inner: readonly FormPart[]): readonly FormPart[] {
  const [first] = inner;
  if (outer.length === 0) return inner;
  if (withoutLastSlash(inner).length === 0) return outer;
  const hasSlash = first!.kind === 'text' ? first!.value[0] === '/' : first!.opensSegment;
  return hasSlash ? [...outer, ...inner] : [...outer, SLASH, ...inner];
}

function withoutLastSlash(parts: readonly FormPart[]): readonly FormPart[] {
  const last = parts.at(-1);
  if (last?.kind !== 'text' || !last.value.endsWith('/')) return parts;
  const value = last.value.slice(0, -1);
  return value === '' ? parts.slice(0, -1) : parts.with(-1, { kind: 'text', value });
}
