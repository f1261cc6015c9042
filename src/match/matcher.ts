import { withEscapes } from '../tree/escapes';
import type { Capture, Node, Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { capturesOf, contains, isNativeOnly } from '../tree/query';
import { compileProgram } from './compiler';
import type { Program } from './instruction';
import { offsetsOf, run } from './machine';
import { isNativeLinear } from './safety';

/** As from `RegExp.exec`: the text matched, then each capture, still encoded. */
export interface RawMatch extends ReadonlyArray<string | undefined> {
  readonly 0: string;
}

/** Matches a tree: natively where that is safe or unavoidable, and else on the linear machine. */
export class Matcher {
  readonly captures: readonly Capture[];
  private readonly engine: RegExp | Program;

  constructor(tree: Tree) {
    const root = withEscapes(tree);
    this.captures = capturesOf(root);
    this.engine = chooseEngine(root, tree.flags);
  }

  exec(path: string): RawMatch | null {
    if (this.engine instanceof RegExp) return this.engine.exec(path);
    const { slots } = run(this.engine, path);
    if (slots === null) return null;
    const match: [string, ...(string | undefined)[]] = [path.slice(slots[0], slots[1])];
    for (let slot = 2; slot < slots.length; slot += 2) {
      match.push(slots[slot + 1] === -1 ? undefined : path.slice(slots[slot], slots[slot + 1]));
    }
    return match;
  }

  /** A start and an end for the match and for each capture, -1 where a capture is unset. */
  offsets(path: string): number[] | null {
    if (!(this.engine instanceof RegExp)) return run(this.engine, path).slots;
    const found = new RegExp(this.engine, `${this.engine.flags}d`).exec(path);
    return found && offsetsOf(found);
  }
}

function chooseEngine(root: Node, flags: string): RegExp | Program {
  const isNative = contains(root, isNativeOnly) || isNativeLinear(root, flags);
  return isNative ? new RegExp(toSource(root), flags) : compileProgram(root, flags);
}
