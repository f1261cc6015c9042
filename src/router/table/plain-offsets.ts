import { BoundedMap, getOrInsert } from '../../pattern/maps';
import { decodeParam, emptyParams, type Params } from '../../pattern/match/params';
import type { StockExpress } from '../../pattern/syntax/options';
import type { Pattern } from './pattern';

const SLASH = 0x2f;

/**
 * Cuts the params and the mount prefix of a plain pattern out of a path. The index has already
 * compared the pattern's text with the path, so only the lengths of that text matter here.
 */
export class PlainOffsets {
  readonly names: readonly string[];
  readonly hasPrototype: boolean;
  private readonly gaps: readonly number[];
  /** The index of the parameter that is sure to be the path's last segment, or -1. */
  private readonly closingName: number;
  private readonly takesFirstOfTwoSlashes: boolean;
  private readonly express: StockExpress | undefined;

  constructor({ plain, source, options, takesEverything }: Pattern) {
    this.names = plain!.names;
    // A route's text after its last parameter is not needed, so `/:id/edit` and `/:id/show` can
    // share their offsets.
    const literals = options.end ? plain!.literals.slice(0, -1) : plain!.literals;
    this.gaps = literals.map(({ length }) => length);
    this.closingName = options.end && plain!.literals.at(-1) === '' ? this.names.length - 1 : -1;
    this.hasPrototype =
      takesEverything || Object.getPrototypeOf(emptyParams(source, options.syntax)) !== null;
    this.takesFirstOfTwoSlashes = options.syntax === 'express4';
    this.express = options.express;
  }

  get key(): string {
    const { names, gaps, closingName, hasPrototype, takesFirstOfTwoSlashes, express } = this;
    const errors = express && Boolean(express.omitsStatusCode);
    return `${names} ${gaps} ${closingName} ${hasPrototype} ${takesFirstOfTwoSlashes} ${errors}`;
  }

  /** Throws an error with status 400 if `mayBeEscaped` and a value has a malformed escape. */
  params(path: string, mayBeEscaped: boolean): Params {
    const { names, gaps } = this;
    const params = this.hasPrototype === true ? {} : (Object.create(null) as Params);
    for (let i = 0, end = 0; i < names.length; i++) {
      const start = end + gaps[i]!;
      end = i === this.closingName ? lastSegmentEnd(path) : segmentEnd(path, start);
      const value = mayBeEscaped
        ? decodeParam(path.substring(start, end), this.express)
        : path.substring(start, end);
      // V8 is faster at an assignment that always sees the same name, so the first two parameters
      // each get their own statement.
      if (i === 0) params[names[0]!] = value;
      else if (i === 1) params[names[1]!] = value;
      else params[names[i]!] = value;
    }
    return params;
  }

  /**
   * The text that a mount strips. It includes a slash that ends the path and, in Express 4, the
   * first slash of a `//` after the prefix.
   */
  prefix(path: string): string {
    const { gaps } = this;
    let end = gaps[0]!;
    for (let i = 1; i < gaps.length; i++) end = segmentEnd(path, end) + gaps[i]!;
    if (end + 1 >= path.length) return path;
    const takesSlash = this.takesFirstOfTwoSlashes === true && path.charCodeAt(end + 1) === SLASH;
    return path.substring(0, takesSlash ? end + 1 : end);
  }
}

const shared = new BoundedMap<PlainOffsets>(4096);

/**
 * Patterns with the same names and offsets share one object, which then stays in the CPU's cache.
 */
export function plainOffsetsOf(pattern: Pattern): PlainOffsets {
  const offsets = new PlainOffsets(pattern);
  return getOrInsert(shared, offsets.key, () => offsets);
}

export function segmentEnd(path: string, from: number): number {
  const end = path.indexOf('/', from);
  return end < 0 ? path.length : end;
}

function lastSegmentEnd(path: string): number {
  return path.charCodeAt(path.length - 1) === SLASH ? path.length - 1 : path.length;
}
