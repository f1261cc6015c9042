import type { Layer, LayerHit } from '../registry/layer';
import { runningOrder } from '../order/order';
import { mountedRegistry, type Registry } from '../registry/registry';
import type { Order } from '../registry/settings';
import { joinPatterns } from '../dispatch/trail';
import type { Form } from '../table/form';
import { leadingSegments, type SegmentText } from '../table/key';
import { treeOf, type Pattern } from '../table/pattern';
import { isEscapedByClients } from '../tree/escapes';
import { findExample, pathOf } from './examples';
import { samplePaths } from './samples';

/** How many example searches one question may take. Past that, `check` says nothing. */
export const MAX_SEARCHES = 32;

/** One form of one layer. */
export interface Candidate {
  readonly layer: Layer;
  readonly pattern: Pattern;
  readonly form: Form;
  readonly segments: readonly SegmentText[];
  /** Whether the form has no more segments than these. */
  readonly isWhole: boolean;
  /** The text that its paths end in, trailing slashes aside; '' if that is not known. */
  readonly ending: string;
}

/** One router of a nest, as `check` looks at it. */
export class Survey {
  private readonly candidates = new Map<Layer, Candidate[]>();

  constructor(
    readonly registry: Registry,
    /** The joined pattern of the mounts above, and a path that leads through them. */
    readonly mounts = '',
    private readonly mountPath: string | null = '',
    private readonly above: readonly Registry[] = [],
  ) {}

  /** The survey of the router that a layer mounts, unless we are already inside that router. */
  below(layer: Layer): Survey | undefined {
    const inner = mountedRegistry(layer);
    const [pattern] = layer.patterns;
    const above = [...this.above, this.registry];
    if (!inner || !pattern || above.includes(inner)) return undefined;
    const { example = null } = this.example(samplePaths(layer)[0]);
    return new Survey(inner, joinPatterns(this.mounts, pattern.source), example, above);
  }

  get layers(): readonly Layer[] {
    return this.registry.layers;
  }

  candidatesOf(layer: Layer): Candidate[] {
    if (!this.candidates.has(layer))
      this.candidates.set(
        layer,
        layer.patterns.flatMap((each) => toCandidates(layer, each)),
      );
    return this.candidates.get(layer)!;
  }

  run(
    method: string,
    path: string,
    order: Order = this.registry.settings.order,
  ): readonly LayerHit[] {
    return runningOrder(this.registry.table, order, method, path);
  }

  /** Paths that both layers seem to match: one for each pair of forms that `isOfInterest`. */
  *sharedPaths(a: Layer, b: Layer, isOfInterest: (x: Form, y: Form) => boolean): Generator<string> {
    let searches = 0;
    for (const x of this.candidatesOf(a)) {
      for (const y of this.candidatesOf(b)) {
        if (!mayOverlap(x, y) || !isOfInterest(x.form, y.form)) continue;
        if (++searches > MAX_SEARCHES) return;
        const path = pathOf(findExample([treeOf(x), treeOf(y)]));
        if (path !== undefined) yield path;
      }
    }
  }

  nameOf({ patterns }: Layer): string {
    return patterns.map(({ source }) => joinPatterns(this.mounts, source)).join(',');
  }

  /** A path in this router as the outermost router sees it. */
  example(path: string | undefined): { example?: string } {
    if (path === undefined || this.mountPath === null) return {};
    return { example: joinPatterns(this.mountPath, path) };
  }
}

/** The methods for which a layer is a route rather than a guard. HEAD through GET adds nothing new. */
export function ownMethods({ route }: Layer): string[] {
  const verbs = Object.keys(route?.methods ?? {}).filter((verb) => verb !== '_all');
  return verbs.map((verb) => verb.toUpperCase());
}

function toCandidates(layer: Layer, pattern: Pattern): Candidate[] {
  return pattern.forms.map((form) => {
    const { segments, isWhole } = leadingSegments(form.shape);
    const comparable = segments.map(({ lead, isLiteral }) =>
      isEscapedByClients(lead)
        ? { lead: '', isLiteral: false }
        : { lead: lead.toLowerCase(), isLiteral },
    );
    return { layer, pattern, form, segments: comparable, isWhole, ending: endingOf(form) };
  });
}

function endingOf({ shape }: Form): string {
  const last = shape.parts.at(-1);
  const isKnown = shape.isClosed && last?.kind === 'text' && !isEscapedByClients(last.value);
  return isKnown ? last.value.toLowerCase().replace(/\/+$/, '') : '';
}

/** A quick test that spares the search for nearly every pair in a large table. */
function mayOverlap(x: Candidate, y: Candidate): boolean {
  const shared = Math.min(x.segments.length, y.segments.length);
  for (let i = 0; i < shared; i++) {
    const a = x.segments[i]!;
    const b = y.segments[i]!;
    if (a.isLiteral && b.isLiteral && a.lead !== b.lead) return false;
  }
  if (!x.ending.endsWith(y.ending) && !y.ending.endsWith(x.ending)) return false;
  const [shorter, longer] = x.segments.length < y.segments.length ? [x, y] : [y, x];
  // One more segment can still be the empty one after a trailing slash.
  return !shorter.isWhole || longer.segments.length <= shared + 1;
}
