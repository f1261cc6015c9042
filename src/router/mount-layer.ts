import { Layer } from '../registry/layer';
import { escapeText, toSource } from '../tree/print';

/** A `use` layer with the two fields from which route listers work out an Express 4 mount's path. */
export class MountLayer extends Layer {
  get keys(): { name: string | number }[] {
    return (this.patterns[0]?.names ?? []).map((name) => ({ name }));
  }

  /** Only for show. A plain mount has the spelling that such tools look for. */
  get regexp(): RegExp | undefined {
    const [pattern] = this.patterns;
    if (!pattern) return undefined;
    if (!pattern.plain) return new RegExp(toSource(pattern.tree.root), pattern.tree.flags);
    const prefix = pattern.plain.literals.map(escapeText).join('(?:([^\\/]+?))');
    return new RegExp(`^${prefix}/?(?=/|$)`, pattern.options.sensitive && prefix ? '' : 'i');
  }
}
