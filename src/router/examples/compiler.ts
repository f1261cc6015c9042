import { charSet, type CharSet } from '../../pattern/tree/char-set';
import { ANY, repeat, type Node, type Repeat } from '../../pattern/tree/nodes';
import { escapeText } from '../../pattern/tree/print';
import { charactersOf, isAnchored } from '../../pattern/tree/query';

/** `char` takes one character of `set`. `split` goes on at both `a` and `b`, and `jump` at `a`. */
type Op = 'char' | 'split' | 'jump' | 'start' | 'end' | 'match';

interface Instruction {
  readonly op: Op;
  a: number;
  b: number;
  readonly set: CharSet | undefined;
}

export interface Program {
  readonly code: readonly Instruction[];
}

/**
 * An automaton for the paths that a tree matches. It assumes that every lookaround and word
 * boundary holds. The tree must not contain a backreference or an opaque node.
 */
export function compileProgram(root: Node, flags: string): Program {
  return new Compiler(flags).compile(root);
}

class Compiler {
  private readonly code: Instruction[] = [];

  constructor(private readonly flags: string) {}

  compile(root: Node): Program {
    if (!isAnchored(root)) this.node(repeat(ANY, 0, Infinity));
    this.node(root);
    this.emit('match');
    return { code: this.code };
  }

  private node(node: Node): void {
    switch (node.type) {
      case 'text': {
        const characters = charactersOf(node.value, this.flags);
        for (let i = 0; i < characters.length; i++) this.emit('char', escapeText(characters[i]!));
        return;
      }
      case 'class':
        return void this.emit('char', node.source);
      case 'sequence':
        return node.items.forEach((item) => this.node(item));
      case 'choice':
        return this.choice(node.options);
      case 'repeat':
        return this.repeat(node);
      case 'capture':
        return this.node(node.body);
      case 'anchor':
        if (node.source === '^') this.emit('start');
        if (node.source === '$') this.emit('end');
        return;
      case 'look':
        return;
      default:
        throw new TypeError(`A ${node.type} node needs the native engine`);
    }
  }

  private choice(options: readonly Node[]): void {
    const exits = options.slice(0, -1).map((option) => {
      const split = this.emit('split');
      this.node(option);
      const exit = this.emit('jump');
      split.b = this.code.length;
      return exit;
    });
    this.node(options.at(-1)!);
    for (const exit of exits) exit.a = this.code.length;
  }

  private repeat({ body, min, max }: Repeat): void {
    const skips: Instruction[] = [];
    let lastRound = 0;
    for (let count = 0; count < (max === Infinity ? Math.max(min, 1) : max); count++) {
      if (count >= min) skips.push(this.emit('split'));
      lastRound = this.code.length;
      this.node(body);
    }
    if (max === Infinity) this.emit('split').b = lastRound;
    for (const skip of skips) skip.b = this.code.length;
  }

  /** Appends an instruction, whose `a` points at the next instruction until the caller changes it. */
  private emit(op: Op, source?: string): Instruction {
    const set = source === undefined ? undefined : charSet(source, this.flags);
    const instruction = { op, a: this.code.length + 1, b: 0, set };
    this.code.push(instruction);
    return instruction;
  }
}
