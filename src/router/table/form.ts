import { Matcher } from '../../pattern/match/matcher';
import { sharedWorkOn } from '../../pattern/match/shared-work';
import { expandForms } from '../../pattern/rank/forms';
import { byRank, rankOf, type Rank } from '../../pattern/rank/rank';
import { PARAMETER, partsOf, type FormPart, type FormParts } from '../../pattern/rank/parts';
import type { PlainPattern } from '../../pattern/syntax/plain';
import { sequence, type Node, type Tree } from '../../pattern/tree/nodes';

/** A pattern with its optional parts and alternatives decided: `/a/:id?` has `/a/:id` and `/a`. */
export class Form {
  readonly rank: Rank;
  private matcher: Matcher | undefined = undefined;

  constructor(
    readonly formParts: FormParts,
    isPrefix: boolean,
    siblings: number,
    /** Undefined if the pattern has only this form. */
    readonly tree?: Tree,
  ) {
    this.rank = rankOf(formParts, isPrefix, siblings);
  }

  /** Whether this form matches a path that its pattern is known to match. */
  covers(path: string): boolean {
    if (this.tree === undefined) return true;
    if (sharedWorkOn(path)?.matching.has(this.tree)) return true;
    this.matcher ??= new Matcher(this.tree);
    return this.matcher.test(path);
  }
}

/** Lists the forms of a tree, the most specific first. */
export function formsOf(tree: Tree, isPrefix: boolean): Form[] {
  const forms = expandForms(tree.root);
  const own = (form: readonly Node[]): Tree | undefined =>
    forms.length > 1 ? { ...tree, root: sequence(form), whole: tree } : undefined;
  return forms
    .map((form) => new Form(partsOf(form, tree.flags), isPrefix, forms.length, own(form)))
    .sort((a, b) => byRank(a.rank, b.rank));
}

export function plainForm({ literals }: PlainPattern, isPrefix: boolean): Form {
  const parts = literals.flatMap((value, i): FormPart[] => [
    ...(i > 0 ? [PARAMETER] : []),
    ...(value ? [{ kind: 'text', value } as const] : []),
  ]);
  return new Form({ parts, isClosed: !isPrefix }, isPrefix, 1);
}
