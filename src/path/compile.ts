import { Matcher } from '../pattern/match/matcher';
import { framePolaris } from '../pattern/syntax/frame';
import type { Syntax } from '../pattern/syntax/options';
import { textTree } from '../pattern/syntax/read';
import { printable } from '../pattern/printable';
import { itemsOf } from '../pattern/tree/nodes';
import type { LooseValues, ValuesOf } from '../pattern/typing/params';
import { Draft } from './draft';
import { toReadOptions, type PathOptions } from './options';
import { parse } from './parse';
import { keysOf, nestedTokens, type Token } from './tokens';
import { toTree } from './tokens-to-tree';
import { ValueError, ValueWriter, wholeMatcher } from './values';

export type PathFunction<Values = LooseValues> = (
  ...params: Record<never, never> extends Values ? [params?: Values] : [params: Values]
) => string;

/**
 * Makes a function from params to a path, which throws a `TypeError` for a missing or wrong value.
 */
export function compile<Pattern extends string, S extends Syntax = 'polaris'>(
  pattern: Pattern,
  options?: PathOptions<S>,
): PathFunction<ValuesOf<Pattern, S>>;
export function compile(pattern: string, options?: PathOptions): PathFunction<never> {
  return tokensToFunction(parse(pattern, options), options);
}

/** Does what `compile` does, for the tokens that `parse` returns. */
export function tokensToFunction(
  tokens: readonly Token[],
  options: PathOptions = {},
): PathFunction {
  const readOptions = toReadOptions(options);
  const tree = toTree(tokens, readOptions);
  const writer = new ValueWriter(keysOf(tokens), options, readOptions);
  // If every value fits, only an assertion such as `(?!admin)` can still refuse the whole path.
  const whole =
    writer.validates && tokens.some(holdsRegex) ? wholeMatcher(tree, readOptions) : undefined;
  let matcher: Matcher | undefined;
  const reader = (): Matcher =>
    (matcher ??= new Matcher(textTree(framePolaris(tree, readOptions), readOptions)));
  const isUrlPath = readOptions.delimiter === '/';
  const isRooted = isUrlPath && startsWithSlash(tokens[0]);

  const [lead] = itemsOf(tree);
  const namesHost = lead?.type === 'text' && lead.value.startsWith('//');

  function write(values: LooseValues, tiesGoTo: 'first' | 'last'): Draft {
    const draft = new Draft(values, writer, isUrlPath && options.encode !== false, tiesGoTo);
    draft.add(tokens);
    if (writer.validates && isUrlPath) draft.checkSegments(namesHost);
    if (whole && !whole.exec(draft.path)) {
      const names = draft.spans.map(({ name }) => `"${name}"`).join(', ');
      throw new ValueError(
        printable(
          `${JSON.stringify(draft.path)} does not match its pattern; check ${names || 'it'}`,
        ),
      );
    }
    return draft;
  }

  /**
   * Builds the path again, taking the last of equally good alternatives. For `/:id/:tab?.:format?`,
   * matching `/7/.csv` would find a `tab` that was not given, but matching `/7.csv` does not.
   */
  function rewrite(values: LooseValues): Draft | undefined {
    try {
      const draft = write(values, 'last');
      return draft.readsBack(reader()) ? draft : undefined;
    } catch (error) {
      if (error instanceof ValueError) return undefined;
      throw error;
    }
  }

  return (params) => {
    const values = params ?? {};
    const first = write(values, 'first');
    const isMisread = writer.validates && first.metTie && !first.readsBack(reader());
    const draft = (isMisread && rewrite(values)) || first;
    if (options.keepSlashes && isUrlPath && /.\/$/.test(draft.path))
      draft.settleTrailingSlash(reader());
    return draft.path || (isRooted ? '/' : '');
  };
}

function holdsRegex(token: Token): boolean {
  return (
    (typeof token === 'object' && token.type === 'regex') || nestedTokens(token).some(holdsRegex)
  );
}

function startsWithSlash(token: Token | undefined): boolean {
  if (token === undefined || typeof token === 'string') return token?.[0] === '/';
  return (
    (token.type === 'parameter' && token.prefix === '/') || startsWithSlash(nestedTokens(token)[0])
  );
}
