import { TABLE_SIZE } from '../tree/char-set';
import type { Instruction } from './instruction';

/** Lets the machine skip ways that cannot begin here, and run a one-character loop in one step. */
export function addShortcuts(code: readonly Instruction[]): void {
  // From the end, since all but the loops point forwards. A way that points back gets no shortcut.
  for (let pc = code.length - 1; pc >= 0; pc--) {
    const instruction = code[pc]!;
    const { op, a, b, set } = instruction;
    const firstAt = (target: number): Uint8Array | undefined =>
      code[target]!.set?.latin1 ?? code[target]!.first;
    if (op === 'char') instruction.first = set!.latin1;
    else if (op === 'end') instruction.first = NO_CHARACTER;
    else if (op === 'jump') instruction.first = firstAt(a);
    else if (op === 'split') instruction.first = union(firstAt(a), firstAt(b));
    else if (op !== 'match') instruction.first = firstAt(pc + 1);
    if (op === 'split' && Math.min(a, b) === pc - 1) instruction.loopsOver = code[pc - 1]!.set;
  }
}

const NO_CHARACTER = new Uint8Array(TABLE_SIZE);

function union(a: Uint8Array | undefined, b: Uint8Array | undefined): Uint8Array | undefined {
  return a === b ? a : a && b && a.map((bit, code) => bit | b[code]!);
}
