import type { MountedPattern } from '../../check/outline';
import { printable } from '../../pattern/printable';

/** Reports something that the document cannot say about one route. */
export type GapReporter = (problem: string) => void;

/** Why a route or a mount is missing from the document, in whole or in part, and what to do. */
export const PROBLEMS = {
  broadAll: 'it takes every method and many paths. To list it, give it an operation().',
  method: 'OpenAPI 3.1 has no such method, so it is left out.',
  noTemplate:
    'its path cannot be written as OpenAPI path templates. To list it, write the path with text and :parameters only.',
  unreached:
    'no URL made from its path was seen to reach it, so it is left out. Run polaris-router explain with one of its URLs to see what runs first.',
  likelyGuard:
    'it looks like a guard. Wrap it in guard() if it is one, or else give it an operation().',
  needsSlashes:
    'it is listed, except in a form that only values with slashes reach. Clients escape those slashes, so another route answers them.',
  losesToMount:
    'it is listed, but another form of its mount takes some values of its parameters. Constrain the parameters to the values that reach it.',
  endless:
    'it mounts a router inside itself, or too deep to follow, so the routes below it are left out.',
  stock:
    'it mounts a stock router or app, whose routes only the command can read. Run polaris-router openapi MODULE.',
};

/** Reports each gap once, although a route may stand in the document many times. */
export class Gaps {
  private readonly reported = new Set<string>();

  constructor(private readonly onGap: ((gap: string) => void) | undefined) {}

  note({ joined, position }: MountedPattern, method: string, problem: string): void {
    this.report(`${method} ${joined}: ${problem}`, position);
  }

  /** `position` tells apart two routes that have the same method and path. */
  report(gap: string, position?: number): void {
    const key = `${position} ${gap}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.onGap?.(printable(gap));
  }
}
