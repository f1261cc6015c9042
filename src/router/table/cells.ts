/**
 * The storage of a radix tree: one array of integers, so that a step down reads one or two cache
 * lines. An edge is a cell that holds the address of a node, or 0. A node is its label, one ASCII
 * code to a cell, and then a header, whose first cell is the only one that is negative.
 */

/** The first cell of a header holds the sign bit, the flags, and the mask of the node's table. */
const FLAGS = 0;
export const MASK = 0x7f;
export const HAS_PARAMETER = 0x80;
export const HAS_EXTRAS = 0x100;
const IS_HEADER = 1 << 31;
/**
 * The header cell with the address of the node's table of edges. The edge for a character is at
 * `table + (code & mask)`. Characters can collide there, so the child's label must be compared too.
 */
export const TABLE = 1;
/** The header cell with the edge for a `:param`, which takes a whole segment. */
export const PARAMETER_EDGE = 2;
/** `Trie` keeps its own data in these two cells. */
export const EXACT = 3;
export const EXTRAS = 4;
const HEADER_SIZE = 5;

/** The cell with the edge to the root. Cell 0 stays 0, and serves as the table of every node without children. */
export const ROOT_EDGE = 1;

export class Cells {
  /** The array is replaced when it grows, so read it again after an `allocate`. */
  array = new Int32Array(64);
  private used = ROOT_EDGE + 1;

  allocate(count: number): number {
    const address = this.used;
    this.used += count;
    if (this.used > this.array.length) {
      const larger = new Int32Array(this.used + (this.used >> 1));
      larger.set(this.array);
      this.array = larger;
    }
    return address;
  }

  /** The header of the node that `text` leads to from `edge`. Adds and splits nodes as needed. */
  reach(edge: number, text: string): number {
    for (;;) {
      let cell = this.array[edge]!;
      if (cell === 0) return this.addNode(edge, text);
      let shared = 0;
      while (shared < text.length && this.array[cell] === text.charCodeAt(shared)) {
        cell++;
        shared++;
      }
      if (this.array[cell]! >= 0) {
        // The rest of the old label stays where it is, and becomes a child.
        const fork = this.addNode(edge, text.slice(0, shared));
        const childEdge = this.edgeFor(fork, this.array[cell]!);
        this.array[childEdge] = cell;
        cell = fork;
      }
      if (shared === text.length) return cell;
      edge = this.edgeFor(cell, text.charCodeAt(shared));
      text = text.slice(shared);
    }
  }

  flag(header: number, flag: number): void {
    this.array[header + FLAGS]! |= flag;
  }

  private addNode(edge: number, label: string): number {
    const start = this.allocate(label.length + HEADER_SIZE);
    for (let i = 0; i < label.length; i++) this.array[start + i] = label.charCodeAt(i);
    this.array[edge] = start;
    this.array[start + label.length + FLAGS] = IS_HEADER;
    return start + label.length;
  }

  /** The edge for a character. Doubles the node's table until no other character shares that edge. */
  private edgeFor(header: number, code: number): number {
    for (;;) {
      const table = this.array[header + TABLE]!;
      const mask = this.array[header + FLAGS]! & MASK;
      const child = this.array[table + (code & mask)]!;
      if (table !== 0 && (child === 0 || this.array[child] === code)) return table + (code & mask);

      const widerMask = 2 * mask + 1;
      const wider = this.allocate(widerMask + 1);
      const { array } = this;
      for (const each of array.subarray(table, table + mask + 1)) {
        if (each !== 0) array[wider + (array[each]! & widerMask)] = each;
      }
      array[header + TABLE] = wider;
      array[header + FLAGS]! |= widerMask;
    }
  }
}
