import type { Declared } from '../../check/outline';
import { printable } from '../../pattern/printable';

/** Tells of one route what the document cannot say. */
export type GapReporter = (problem: string) => void;

/** Reports each gap once, although a route may stand in the document many times. */
export class Gaps {
  private readonly reported = new Set<string>();

  constructor(private readonly onGap: ((gap: string) => void) | undefined) {}

  note({ joined, position }: Declared, method: string, problem: string): void {
    const gap = printable(`${method} ${joined}: ${problem}`);
    const key = `${position} ${gap}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.onGap?.(gap);
  }
}
