import { NO_MOUNTS, type JoinedMounts } from '../rank/joined';
import { compareRanks, type Rank } from '../rank/rank';
import type { Layer, LayerHit } from '../registry/layer';
import { verbOf } from '../registry/methods';
import { joinPatterns } from '../syntax/join';
import type { Contender } from './order';
import type { Place } from './place';

/** A layer that matches, in the one list that a router and those that it ranks are laid out in. */
export class Step implements Contender {
  /** By declaration, or by `inferGuards` if it also `looksLikeGuard`. */
  isGuard: boolean;
  looksLikeGuard = false;
  /** A mount being entered, or a route that adds to OPTIONS. */
  readonly isPassive: boolean;
  private knownRank: Rank | undefined = undefined;

  constructor(
    readonly place: Place,
    readonly hit: LayerHit,
    /** Where it stands in the list. */
    readonly position: number,
    /** For a mount whose layers follow it in the list. */
    readonly inner: Place | undefined,
  ) {
    this.isPassive = inner !== undefined || !hit.owner.serves(place.method);
    this.isGuard = this.isPassive || hit.owner.isGuard(place.method);
  }

  get layer(): Layer {
    return this.hit.owner;
  }

  get rank(): Rank {
    const { form, pattern } = this.hit;
    return (this.knownRank ??= mountsAbove(this.place, this.place.root).rankOf(
      form,
      !pattern.options.end,
    ));
  }

  /** The rank that it would have if all the routers above were ranked together. */
  get fullRank(): Rank {
    return mountsAbove(this.place).rankOf(this.hit.form, !this.hit.pattern.options.end);
  }

  get standsIn(): boolean {
    return verbOf(this.place.method) === 'head' && !this.hit.owner.route?.methods.head;
  }

  /** The pattern that matched, joined to its mounts. */
  get pattern(): string {
    return joinPatterns(patternOfPlace(this.place), this.hit.source);
  }

  /** All the layer's patterns, joined to its mounts. */
  get name(): string {
    const mounts = patternOfPlace(this.place);
    return this.hit.owner.patterns.map(({ source }) => joinPatterns(mounts, source)).join(',');
  }
}

function mountsAbove(place: Place, top?: Place): JoinedMounts {
  const { parent, mount } = place;
  return parent && place !== top ? mountsAbove(parent, top).below(mount!.form) : NO_MOUNTS;
}

function patternOfPlace({ parent, mount }: Place): string {
  return parent ? joinPatterns(patternOfPlace(parent), mount!.source) : '';
}

/** Lays out what `gather` has queued, depth first. */
export function layOut(place: Place, steps: Step[] = []): Step[] {
  const hits = place.queue as readonly LayerHit[];
  for (let i = 0; i < hits.length; i++) {
    const inner = place.inners?.[i];
    steps.push(new Step(place, hits[i]!, steps.length, inner));
    if (inner) layOut(inner, steps);
  }
  return steps;
}

/** Whether `a` would be the more specific, if all the routers above were ranked together. */
export function outranks(a: Step, b: Step): boolean {
  return (compareRanks(a.fullRank, b.fullRank)?.sign ?? 0) < 0;
}

export type Way = { place: Place; hit: LayerHit }[];

/** The mounts above a layer, outermost first, and then the layer itself. */
export function hopsTo({ place, hit }: Way[number]): Way {
  const above = place.parent ? hopsTo({ place: place.parent, hit: place.mount! }) : [];
  return [...above, { place, hit }];
}
