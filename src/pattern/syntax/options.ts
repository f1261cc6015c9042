import { printable } from '../printable';

export const SYNTAXES = ['polaris', 'express4', 'express5'] as const;

/** What string patterns mean. */
export type Syntax = (typeof SYNTAXES)[number];

export interface ReadOptions {
  readonly syntax: Syntax;
  readonly sensitive: boolean;
  readonly strict: boolean;
  readonly start: boolean;
  /** False matches a prefix that ends at a delimiter. */
  readonly end: boolean;
  readonly delimiter: string;
  readonly prefixes: string;
  readonly endsWith: readonly string[];
  /** Set to read a path exactly as the app's own Express does, faults included. */
  readonly express?: StockExpress;
}

/** What is known of the copy of Express that an app runs on. */
export interface StockExpress {
  /** The exports of the path-to-regexp that this Express loads. Without them, our copy is used. */
  readonly pathToRegexp?: unknown;
  /** The older routers of Express 5 give a decoding error a `status`, but no `statusCode`. */
  readonly omitsStatusCode?: boolean;
}

export const DEFAULT_READ_OPTIONS: ReadOptions = {
  syntax: 'polaris',
  sensitive: false,
  strict: false,
  start: true,
  end: true,
  delimiter: '/',
  prefixes: './',
  endsWith: [],
};

/** Checks that an option has one of the given values, of which the first is the default. */
export function oneOf<T extends string>(name: string, value: unknown, values: readonly T[]): T {
  const chosen = (value ?? values[0]) as T;
  if (values.includes(chosen)) return chosen;
  const list = values.map((each) => `'${each}'`).join(', ');
  const given = printable(JSON.stringify(value) ?? String(value));
  throw new TypeError(`option ${name} must be one of ${list}, not ${given}`);
}
