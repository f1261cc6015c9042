import type { Flatten } from './params';

// What `req.valid` holds, and what `res` may send, at each place in a list of handlers.

/** Marks middleware that puts `Valid` into `req.valid` and lets `res` send `Sent`. Only the compiler sees it. */
export interface Validates<Valid, Sent = unknown> {
  readonly '~valid': Valid;
  readonly '~sent': Sent;
}

/** As at run time: two plain objects are merged, and otherwise the later value stands. */
type MergedPart<Earlier, Later> =
  Earlier extends Record<string, unknown>
    ? Later extends Record<string, unknown>
      ? Flatten<{ [Key in keyof Earlier as Exclude<Key, keyof Later>]: Earlier[Key] } & Later>
      : Later
    : Later;

type Merged<Earlier, Later> = unknown extends Earlier
  ? Later
  : Flatten<
      Omit<Earlier, keyof Later> & {
        [Part in keyof Later]: Part extends keyof Earlier
          ? MergedPart<Earlier[Part], Later[Part]>
          : Later[Part];
      }
    >;

/** `Valid` after a handler or a list of them. It is `unknown` until something has validated. */
export type ValidAfter<Handler, Valid = unknown> = unknown extends Handler
  ? Valid
  : [Handler] extends [Validates<infer Own>]
    ? Merged<Valid, Own>
    : [Handler] extends [readonly [infer First, ...infer Rest]]
      ? ValidAfter<Rest, ValidAfter<First, Valid>>
      : [Handler] extends [readonly [...infer Rest, infer Last]]
        ? ValidAfter<Last, ValidAfter<Rest, Valid>>
        : Valid;

/** The body of each status after a handler or a list of them. It is `unknown` until something declares responses. */
export type SentAfter<Handler, Sent = unknown> = unknown extends Handler
  ? Sent
  : [Handler] extends [Validates<unknown, infer Own>]
    ? unknown extends Own
      ? Sent
      : unknown extends Sent
        ? Own
        : Flatten<Omit<Sent, keyof Own> & Own>
    : [Handler] extends [readonly [infer First, ...infer Rest]]
      ? SentAfter<Rest, SentAfter<First, Sent>>
      : [Handler] extends [readonly [...infer Rest, infer Last]]
        ? SentAfter<Last, SentAfter<Rest, Sent>>
        : Sent;

/** The handlers ahead of the one at `Index`. */
export type Before<List, Index, Passed extends unknown[] = []> = Index extends `${Passed['length']}`
  ? Passed
  : List extends readonly [infer First, ...infer Rest]
    ? Before<Rest, Index, [...Passed, First]>
    : Passed;
