import type { Syntax } from '../syntax/options';

// These types mirror the run-time parsers, far enough to find each parameter and whether it is optional.

/**
 * `one` is a string. `many` is matched as a string but built from an array too. `list` is an array.
 */
export type Kind = 'one' | 'many' | 'list';

export type Found = [name: string | number, kind: Kind, optional: boolean];

/**
 * A `'|'` among the parameters found says that they come from alternatives, so all are optional.
 */
type Findings = Found | '|';

/** An open bracket: the parameters found before it, its own, and whether it holds regex. */
type Bracket = [outside: Findings, own: Found, holdsRegex: boolean];

type CharactersOf<S, All = never> = S extends `${infer C}${infer Rest}`
  ? CharactersOf<Rest, All | C>
  : All;

type Punctuation = CharactersOf<' !"#%&\'()*+,-./:;<=>?@[\\]^`{|}~'>;

type NameEnd<S extends Syntax> = S extends 'express5' ? Punctuation : Punctuation | '$';

type TakeWord<Text, End, Word extends string = ''> = Text extends `${infer C}${infer Rest}`
  ? C extends End
    ? [Word, Text]
    : TakeWord<Rest, End, `${Word}${C}`>
  : [Word, ''];

type TakeName<Text, S extends Syntax> = [S, Text] extends [
  'polaris' | 'express5',
  `"${infer Name}"${infer Rest}`,
]
  ? [Name, Rest]
  : TakeWord<Text, NameEnd<S>>;

type AfterClass<Text> = Text extends `${infer C}${infer Rest}`
  ? C extends ']'
    ? Rest
    : AfterClass<C extends '\\' ? AfterOne<Rest> : Rest>
  : '';

type AfterOne<Text> = Text extends `${string}${infer Rest}` ? Rest : '';

type AfterStar<Text, S extends Syntax> = [S, Text] extends ['polaris', `*${infer Rest}`]
  ? Rest
  : Text;

type AfterEscape<Text, S extends Syntax> = Text extends `${CharactersOf<'dDwWsS'>}${infer Rest}`
  ? AfterStar<Rest, S>
  : [S, Text] extends ['polaris', `${'p' | 'P' | 'u'}{${string}}${infer Rest}`]
    ? AfterStar<Rest, S>
    : AfterOne<Text>;

type AfterConstraint<Text, Depth extends 0[] = []> = Text extends `${infer C}${infer Rest}`
  ? C extends ')'
    ? Depth extends [0, ...infer Outer extends 0[]]
      ? AfterConstraint<Rest, Outer>
      : Rest
    : AfterConstraint<
        C extends '\\' ? AfterOne<Rest> : C extends '[' ? AfterClass<Rest> : Rest,
        C extends '(' ? [0, ...Depth] : Depth
      >
  : '';

type Optional<F> = F extends [infer Name, infer K, boolean] ? [Name, K, true] : never;

type Settle<F> = '|' extends F ? Optional<F> : F;

/** Express 4 numbers its groups in ways of its own, so under its syntax any number is allowed. */
type Numbered<Count extends 0[], S extends Syntax> = [
  S extends 'express4' ? number : Count['length'],
  'many',
  false,
];

/** Applies a `?`, `+` or `*` to a parameter, and gives the parameter and the text after it. */
type Modified<Name, Text, K extends Kind, S extends Syntax> = Text extends `?${infer Rest}`
  ? [[Name, K, true], Rest]
  : S extends 'express4'
    ? Text extends `*?${infer Rest}`
      ? [[Name, K, true] | [number, 'many', false], Rest]
      : [[Name, K, false], Text]
    : Text extends `${infer Sign extends '*' | '+'}${infer Rest}`
      ? [[Name, 'many', Sign extends '*' ? true : false], Rest]
      : [[Name, K, false], Text];

type Parameter<Text, S extends Syntax> =
  TakeName<Text, S> extends [infer Name, infer Rest]
    ? Name extends ''
      ? [never, Rest]
      : Rest extends `(?${'=' | '!' | '<=' | '<!'}${string}`
        ? [[Name, 'one', false], Rest]
        : Rest extends `(${infer Inside}`
          ? Modified<Name, AfterConstraint<Inside>, 'many', S> extends [infer F, infer After]
            ? [
                (
                  | F
                  | ([S, Inside] extends ['express4', `${string}*${string}`]
                      ? [number, 'many', false]
                      : never)
                ),
                After,
              ]
            : never
          : Modified<Name, Rest, 'one', S>
    : never;

type IsNamedWildcard<Text, Before, S extends Syntax> = S extends 'express5'
  ? true
  : [S, Before] extends ['polaris', '' | '/' | '{']
    ? Text extends
        '' | `${Exclude<NameEnd<S>, '"'> | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}${string}`
      ? false
      : true
    : false;

/** True if a `*` is no wildcard of its own: it is a quantifier, or the whole of a group, as in `(*)`. */
type AddsNoParameter<Before, Open extends Bracket[], S extends Syntax> = [S, Open] extends [
  'polaris',
  [[Findings, Found, infer HoldsRegex], ...Bracket[]],
]
  ? [Before, HoldsRegex] extends ['.', boolean] | [string, true]
    ? Before extends '/'
      ? false
      : true
    : false
  : false;

/** Reads a "(", and gives the group's own parameter, the text after it, and the new count. */
type Group<
  Text,
  Count extends 0[],
  S extends Syntax,
> = Text extends `?${':' | '=' | '!' | '<=' | '<!'}${infer Rest}`
  ? [never, Rest, Count]
  : [S, Text] extends ['polaris', `?<${infer Name}>${infer Rest}`]
    ? [[Name, 'many', false], Rest, Count]
    : [Numbered<Count, S>, Text, [0, ...Count]];

type Repeated<F> = F extends [infer Name, Kind, infer IsOptional] ? [Name, 'many', IsOptional] : F;

/** Whether the findings are one parameter that `{…}*` can repeat. */
type IsSole<F, All = F> = [F] extends [never]
  ? false
  : F extends [unknown, 'one' | 'many', false]
    ? [All] extends [F]
      ? true
      : false
    : false;

/** Reads a closing bracket and its modifier, and gives the parameters inside and the text after. */
type Closed<Text, Own, All, S extends Syntax> = [S, Text] extends ['polaris', `}+${infer Rest}`]
  ? [Repeated<All>, Rest]
  : [S, Text] extends ['polaris', `}*${infer Rest}`]
    ? [IsSole<All>, IsNamedWildcard<Rest, '{', S>] extends [true, false]
      ? [Optional<Repeated<All>>, Rest]
      : [Optional<All>, `*${Rest}`]
    : Text extends `${'}' | ')?' | ')*'}${infer Rest}`
      ? [Optional<Own | All>, Rest]
      : [Own | Settle<All>, AfterOne<Text>];

type Special<S extends Syntax> = S extends 'polaris'
  ? CharactersOf<':*\\[(){}|'>
  : S extends 'express4'
    ? CharactersOf<':*\\[()|'>
    : CharactersOf<':*\\{}'>;

/** The parameters of a pattern, as a union of `Found`. */
export type ScanParams<
  Text,
  S extends Syntax,
  All = never,
  Before = '',
  Count extends 0[] = [],
  Open extends Bracket[] = [],
> = Text extends `${infer C}${infer Rest}`
  ? C extends Special<S>
    ? C extends ':'
      ? Parameter<Rest, S> extends [infer F, infer After]
        ? ScanParams<After, S, All | F, ':', Count, Open>
        : never
      : C extends '*'
        ? IsNamedWildcard<Rest, Before, S> extends true
          ? TakeName<Rest, S> extends [infer Name, infer After]
            ? ScanParams<
                After,
                S,
                All | [Name, 'list', After extends `?${string}` ? true : false],
                C,
                Count,
                Open
              >
            : never
          : AddsNoParameter<Before, Open, S> extends true
            ? ScanParams<Rest, S, All, C, Count, Open>
            : ScanParams<Rest, S, All | Numbered<Count, S>, C, [0, ...Count], Open>
        : C extends '\\'
          ? ScanParams<AfterEscape<Rest, S>, S, All, C, Count, Open>
          : C extends '['
            ? ScanParams<AfterStar<AfterClass<Rest>, S>, S, All, ']', Count, Open>
            : C extends '|'
              ? ScanParams<Rest, S, All | '|', C, Count, Open>
              : C extends '{'
                ? ScanParams<
                    Rest,
                    S,
                    never,
                    C,
                    Count,
                    [[Extract<All, Findings>, never, false], ...Open]
                  >
                : C extends '('
                  ? Group<Rest, Count, S> extends [
                      infer Own extends Found,
                      infer Inside,
                      infer Next extends 0[],
                    ]
                    ? ScanParams<
                        Inside,
                        S,
                        never,
                        C,
                        Next,
                        [
                          [Extract<All, Findings>, Own, Rest extends `/${string}` ? false : true],
                          ...Open,
                        ]
                      >
                    : never
                  : Open extends [
                        [infer Outside, infer Own, boolean],
                        ...infer Outer extends Bracket[],
                      ]
                    ? Closed<`${C}${Rest}`, Own, All, S> extends [infer Inside, infer After]
                      ? ScanParams<After, S, Outside | Inside, C, Count, Outer>
                      : never
                    : ScanParams<Rest, S, All, C, Count, Open>
    : ScanParams<Rest, S, All, C, Count, Open>
  : Settle<All>;
