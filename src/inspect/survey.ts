import { courseOf } from '../order/course';
import type { Step } from '../order/step';
import type { Layer } from '../registry/layer';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { outline, type Declared, type Variant } from './outline';
import { Overlaps } from './overlaps';

/** How many example searches one question may take. Past that, `check` says nothing. */
export const MAX_SEARCHES = 32;

/** A router and all below it, as `check` looks at them: by asking what requests would do. */
export class Survey {
  readonly declared: readonly Declared[];
  /** Whether any router goes by the order of declaration. */
  readonly canSwitch: boolean;
  private overlaps: Overlaps<Variant> | undefined = undefined;

  constructor(private readonly registry: Registry) {
    this.declared = outline(registry, 1);
    this.canSwitch = this.declared.some(({ branch }) => branch.rules.order === 'registration');
  }

  /** The layers that may share a request with this one. */
  neighboursOf({ variants }: Declared): Variant[] {
    if (this.overlaps === undefined) {
      this.overlaps = new Overlaps();
      for (const each of this.declared.flatMap((declared) => declared.variants))
        this.overlaps.add(each.sketch, each);
    }
    return variants.flatMap(({ sketch }) => this.overlaps!.find(sketch));
  }

  run(method: string, path: string): Step[] {
    return courseOf(this.registry, method, path);
  }

  /** What the request would do with specificity on in every router. */
  runSwitched(method: string, path: string): Step[] {
    return courseOf(this.registry, method, path, switched);
  }
}

function switched({ settings: { acrossMounts, inferGuards } }: Registry): Rules {
  return { order: 'specificity', acrossMounts, inferGuards, areImposed: true };
}

/** The methods that a route names. HEAD through GET adds nothing new, and GET stands for `all`. */
export function ownMethods({ route }: Layer): string[] {
  const verbs = Object.keys(route?.methods ?? {}).filter((verb) => verb !== '_all');
  return verbs.length === 0 && route?.methods._all
    ? ['GET']
    : verbs.map((verb) => verb.toUpperCase());
}
