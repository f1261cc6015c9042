import type { Syntax } from '../syntax/options';
import type { Found, Kind, ScanParams } from './scan';

/** Merges an intersection into one type, which is assignable to Express's dictionary of params. */
export type Flatten<T> = { [Key in keyof T]: T[Key] } & {};

type FoundIn<Pattern, S extends Syntax> = ScanParams<
  S extends 'polaris' ? WithoutPorts<Pattern> : Pattern,
  S
>;

type ToObject<All, Values extends Record<Kind, unknown>> = Flatten<
  { [F in Extract<All, Found> as F[2] extends false ? F[0] : never]: Values[F[1]] } & {
    [F in Extract<All, Found> as F[2] extends true ? F[0] : never]?: Values[F[1]];
  }
>;

/** Whether the pattern's text is known: false for `string`, a template with holes, or a RegExp. */
export type IsLiteral<Pattern> = Pattern extends string
  ? Record<never, never> extends Record<Pattern, unknown>
    ? false
    : true
  : false;

/** The params of a pattern whose text is not known to the compiler. */
export type LooseParams = Record<string, string | string[]>;

/** The params of a pattern: `ParamsOf<'/u/:id/:tab?'>` is `{ id: string; tab?: string }`. */
export type ParamsOf<Pattern, S extends Syntax = 'polaris'> = Pattern extends unknown
  ? IsLiteral<Pattern> extends true
    ? ToObject<FoundIn<Pattern, S>, { one: string; many: string; list: string[] }>
    : LooseParams
  : never;

// `Value` is not exported, so that users' declaration files spell it out.
type Value = string | number;

export type LooseValues = Readonly<Record<string, Value | readonly Value[] | null | undefined>>;

/** What `compile` and `expand` take for a pattern. */
export type ValuesOf<Pattern, S extends Syntax = 'polaris'> =
  IsLiteral<Pattern> extends true
    ? ToObject<
        FoundIn<Pattern, S>,
        { one: Value; many: Value | readonly Value[]; list: Value | readonly Value[] }
      >
    : LooseValues;

// A port such as `:8080` looks like a parameter, so `WithoutPorts` takes it out before the scan.

type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9';

type AfterDigits<Text> = Text extends `${Digit}${infer Rest}` ? AfterDigits<Rest> : Text;

type StartsWithLetter<Text> = Text extends `${infer C}${string}`
  ? Uppercase<C> extends Lowercase<C>
    ? C extends '_'
      ? true
      : false
    : true
  : false;

/** Drops ports up to the slash that ends the host, and then goes on to the next alternative. */
type FromHost<
  Text,
  Done extends string,
  Host extends string = '',
> = Text extends `${infer C}${infer Rest}`
  ? C extends '/'
    ? Rest extends `/${infer After}`
      ? FromHost<After, `${Done}${Host}//`>
      : Rest extends `${infer Path}|${infer Next}`
        ? Next extends `${string}//${string}`
          ? FromHost<Next, `${Done}${Host}/${Path}|`>
          : `${Done}${Host}${Text}`
        : `${Done}${Host}${Text}`
    : [C, Rest, StartsWithLetter<AfterDigits<Rest>>] extends [':', `${Digit}${string}`, false]
      ? Host extends '' | `${string}${'.' | '-'}`
        ? FromHost<Rest, Done, `${Host}${C}`>
        : FromHost<AfterDigits<Rest>, Done, `${Host}~`>
      : FromHost<Rest, Done, `${Host}${C}`>
  : `${Done}${Host}`;

type WithoutPorts<Pattern> = Pattern extends `${string}:${Digit}${string}`
  ? FromHost<Pattern, ''>
  : Pattern;
