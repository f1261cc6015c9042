// A port looks like a parameter, so it is taken out before the scan.

type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9';

type AfterDigits<Text> = Text extends `${Digit}${infer Rest}` ? AfterDigits<Rest> : Text;

type StartsWithLetter<Text> = Text extends `${infer C}${string}`
  ? Uppercase<C> extends Lowercase<C>
    ? C extends '_'
      ? true
      : false
    : true
  : false;

/** Reads up to the slash that ends the host, and there passes to the next alternative. */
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

export type WithoutPorts<Pattern> = Pattern extends `${string}:${Digit}${string}`
  ? FromHost<Pattern, ''>
  : Pattern;
