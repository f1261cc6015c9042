import { Matcher, type RawMatch } from '../../pattern/match/matcher';
import { decodeParam, emptyParams, fillParams, type Params } from '../../pattern/match/params';
import type { ReadOptions } from '../../pattern/syntax/options';
import { readPlain, type PlainPattern } from '../../pattern/syntax/plain';
import { readTree, type PatternSource } from '../../pattern/syntax/read';
import type { ParamName, Tree } from '../../pattern/tree/nodes';
import { formsOf, plainForm, type Form } from './form';

/** One string or RegExp of a declared path. A plain pattern builds its tree only when asked. */
export class Pattern {
  readonly plain: PlainPattern | undefined;
  /** `use('/')` takes every request, even `OPTIONS *`, and strips nothing from it. */
  readonly takesEverything: boolean;
  private readTree: Tree | undefined = undefined;
  private builtForms: readonly Form[] | undefined = undefined;
  private builtMatcher: Matcher | undefined = undefined;

  constructor(
    readonly source: PatternSource,
    readonly options: ReadOptions,
    tree?: Tree,
    /** If this is a member of an Express 4 array, the whole array, which gives the params. */
    readonly whole?: Pattern,
  ) {
    this.plain =
      typeof source === 'string' && !tree && !whole ? readPlain(source, options) : undefined;
    this.takesEverything = source === '/' && !options.end && this.plain !== undefined;
    this.readTree = tree ?? (this.plain ? undefined : readTree(source, options));
  }

  get tree(): Tree {
    return (this.readTree ??= readTree(this.source, this.options));
  }

  /** The pattern's forms, the most specific first. */
  get forms(): readonly Form[] {
    const isPrefix = !this.options.end;
    return (this.builtForms ??= this.plain
      ? [plainForm(this.plain, isPrefix)]
      : formsOf(this.tree, isPrefix));
  }

  get matcher(): Matcher {
    return (this.builtMatcher ??= new Matcher(this.tree));
  }

  /** The names of the parameters, in the order of the pattern. A name can occur twice. */
  get names(): readonly ParamName[] {
    return this.plain?.names ?? this.matcher.captures.flatMap(({ name }) => name ?? []);
  }

  exec(path: string): RawMatch | null {
    const match = this.matcher.exec(path);
    return match && this.whole ? this.whole.exec(path) : match;
  }

  /** Throws an error with status 400 if a value has a malformed escape. */
  params(match: RawMatch): Params {
    const { syntax, express } = this.options;
    const params = this.takesEverything ? {} : emptyParams(this.source, syntax);
    return fillParams(params, (this.whole ?? this).matcher.captures, match, syntax, (value) =>
      decodeParam(value, express),
    );
  }

  /** Whether a mount can strip its match, which must start the path and end at a boundary. */
  canMount(path: string, match: RawMatch | undefined): boolean {
    if (!match?.[0]) return true;
    const next = path.charAt(match[0].length);
    const isBoundary =
      next === '' || next === '/' || (next === '.' && this.options.syntax === 'express4');
    return isBoundary && path.startsWith(match[0]);
  }
}

/** The tree of a form. A pattern's only form has no tree of its own, and uses the pattern's. */
export function treeOf({ form, pattern }: { form: Form; pattern: Pattern }): Tree {
  return form.tree ?? pattern.tree;
}
