import { charSet } from '../tree/char-set';
import { ANY, repeat, type Node, type Repeat } from '../tree/nodes';
import { escapeText, toSource } from '../tree/print';
import { canBeEmpty, capturesOf, isAnchored, isUnicode } from '../tree/query';
import type { Instruction, Op, Program } from './instruction';
import { addShortcuts } from './shortcuts';

/** Compiles a tree that holds no backreference or opaque node. */
export function compileProgram(root: Node, flags: string): Program {
  return new Compiler(flags).compile(root);
}

class Compiler {
  private readonly code: Instruction[] = [];
  private rows = 0;
  private nextSlot = 0;
  private openRounds = 0;
  private openBranches = 0;

  constructor(private readonly flags: string) {}

  compile(root: Node): Program {
    if (!isAnchored(root)) this.node(repeat(ANY, 0, Infinity, false));
    this.node({ type: 'capture', body: root });
    this.emit('match');
    const { code, rows, nextSlot } = this;
    addShortcuts(code);
    return { code, rows, slots: nextSlot, unicode: isUnicode(this.flags) };
  }

  private node(node: Node): void {
    switch (node.type) {
      case 'text':
        for (const character of isUnicode(this.flags) ? node.value : node.value.split('')) {
          this.emit('char').set = charSet(escapeText(character), this.flags);
        }
        return;
      case 'class':
        this.emit('char').set = charSet(node.source, this.flags);
        return;
      case 'sequence':
        return node.items.forEach((item) => this.node(item));
      case 'choice':
      case 'repeat':
        this.openBranches++;
        if (node.type === 'choice') this.choice(node.options);
        else this.repeat(node);
        this.openBranches--;
        return;
      case 'capture': {
        const slot = this.nextSlot;
        this.nextSlot += 2;
        const op = this.openBranches > 0 ? 'save' : 'mark';
        this.emit(op, slot);
        this.node(node.body);
        this.emit(op, slot + 1);
        return;
      }
      case 'anchor':
        if (node.source !== '^' && node.source !== '$') return this.assertion(node);
        this.emit(node.source === '^' ? 'start' : 'end');
        return;
      case 'look':
        return this.assertion(node);
      default:
        throw new TypeError(`A ${node.type} node needs the native engine`);
    }
  }

  /** A lookaround is a test of one position, which a sticky RegExp makes. */
  private assertion(node: Node): void {
    const first = this.nextSlot;
    this.nextSlot += 2 * capturesOf(node).length;
    const flags = this.flags + (this.nextSlot > first ? 'yd' : 'y');
    this.emit('assert', first, this.nextSlot).assertion = new RegExp(toSource(node), flags);
  }

  private choice(options: readonly Node[]): void {
    const exits = options.slice(0, -1).map((option) => {
      const split = this.split();
      split.a = this.code.length;
      this.node(option);
      const exit = this.emit('jump');
      split.b = this.code.length;
      return exit;
    });
    this.node(options.at(-1)!);
    for (const exit of exits) exit.a = this.code.length;
  }

  private repeat({ body, min, max, greedy }: Repeat): void {
    const first = this.nextSlot;
    const last = first + 2 * capturesOf(body).length;
    const mayBeEmpty = canBeEmpty(body);
    const forks: { split: Instruction; again: number }[] = [];

    const round = (isOptional: boolean): number => {
      const start = this.code.length;
      const isChecked = isOptional && mayBeEmpty;
      this.nextSlot = first;
      if (last > first) this.emit('clear', first, last);
      if (isChecked) this.emit('enter');
      this.openRounds += Number(isChecked);
      this.node(body);
      this.openRounds -= Number(isChecked);
      if (isChecked) this.emit('leave');
      return start;
    };

    let lastRound = -1;
    for (let count = 0; count < min; count++) lastRound = round(false);
    if (max !== Infinity) {
      for (let count = min; count < max; count++)
        forks.push({ split: this.split(), again: round(true) });
    } else if (min > 0 && !mayBeEmpty) {
      forks.push({ split: this.split(), again: lastRound });
    } else {
      // The test stands after the body, which saves a jump in every round.
      const entry = this.emit('jump');
      const again = round(true);
      entry.a = this.code.length;
      forks.push({ split: this.split(), again });
    }
    const done = this.code.length;
    for (const { split, again } of forks)
      [split.a, split.b] = greedy ? [again, done] : [done, again];
    this.nextSlot = last;
  }

  private split(): Instruction {
    const split = this.emit('split');
    split.row = this.rows;
    this.rows += this.openRounds + 1;
    return split;
  }

  private emit(op: Op, a = 0, b = 0): Instruction {
    const instruction: Instruction = {
      op,
      a,
      b,
      row: 0,
      set: undefined,
      loopsOver: undefined,
      first: undefined,
      assertion: undefined,
    };
    this.code.push(instruction);
    return instruction;
  }
}
