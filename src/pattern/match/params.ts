import type { StockExpress, Syntax } from '../syntax/options';
import { printable } from '../printable';
import type { PatternSource } from '../syntax/read';
import type { Capture } from '../tree/nodes';
import type { RawMatch } from './matcher';

/** Decoded parameters. Only Express 4's syntax has keys whose value is undefined. */
export type Params = Record<string, string | string[] | undefined>;

/** Express 5 gives the params of a string pattern no prototype. */
export function emptyParams(source: PatternSource, syntax: Syntax): Params {
  return syntax === 'express5' && typeof source === 'string' ? (Object.create(null) as Params) : {};
}

export function fillParams(
  params: Params,
  captures: readonly Capture[],
  match: RawMatch,
  syntax: Syntax,
  decode: (value: string, captureIndex: number) => string,
): Params {
  for (let i = 0; i < captures.length; i++) {
    const { name, splitAt } = captures[i]!;
    const value = match[i + 1];
    if (name === undefined) continue;
    if (value !== undefined) {
      params[name] = splitAt
        ? value.split(splitAt).map((item) => decode(item, i))
        : decode(value, i);
    } else if (syntax === 'express4' && !Object.hasOwn(params, name)) {
      params[name] = undefined;
    }
  }
  return params;
}

/** Throws a `URIError` with status 400 if an escape is malformed, as Express does. */
export function decodeParam(value: string, express?: StockExpress): string {
  if (!value.includes('%')) return value;
  try {
    return decodeURIComponent(value);
  } catch {
    const error = new URIError(`Failed to decode param '${express ? value : printable(value)}'`);
    throw Object.assign(error, express?.omitsStatusCode ? {} : { statusCode: 400 }, {
      status: 400,
    });
  }
}
