import type { Arena } from './arena';
import { allocate, NOWHERE, type Positions } from './positions';

/** With more positions than this, a pass over the bits is as quick as a list. */
const MAX_MEMBERS = 96;
/** A set of fewer words than this is quick enough as bits. */
const MIN_WORDS = 8;

/**
 * A few positions in a long path, as a sorted list. A route's own text occurs at few places in any
 * one path. With those places stored as bits, each route would still cost a pass over the whole
 * path, which makes a table of 1,000 routes three to five times slower.
 */
export class SparsePositions {
  private constructor(readonly members: readonly number[]) {}

  /** Returns the set as a list if that is quicker, and otherwise unchanged. */
  static ifQuicker(set: Positions): SparsePositions | Positions {
    const { words, base, from, to, busyWords } = set;
    if (busyWords > MAX_MEMBERS || to - from < MIN_WORDS) return set;
    const members: number[] = [];
    for (let i = from; i < to; i++) {
      for (let bits = words[base + i]!; bits !== 0; bits &= bits - 1) {
        if (members.push(32 * i + 31 - Math.clz32(bits & -bits)) > MAX_MEMBERS) return set;
      }
    }
    return new SparsePositions(members);
  }

  get isEmpty(): boolean {
    return false;
  }

  shift(distance: number, mask: Positions): SparsePositions | Positions {
    let moved: number[] | undefined;
    for (const member of this.members) {
      if (!mask.has(member + distance)) continue;
      if (moved) moved.push(member + distance);
      else moved = [member + distance];
    }
    return moved ? new SparsePositions(moved) : NOWHERE;
  }

  toPositions(arena: Arena): Positions {
    const { members } = this;
    const set = allocate(arena, members[0]! >> 5, (members[members.length - 1]! >> 5) + 1);
    set.words.fill(0, set.base + set.from, set.base + set.to);
    for (const member of members) set.words[set.base + (member >> 5)]! |= 1 << member;
    return set;
  }
}
