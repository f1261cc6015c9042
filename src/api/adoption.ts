import type { GuardList } from '../router/registry/guard-list';
import { noteOuterRules } from '../router/declare/early-warning';
import { toGuardLists, toSettings, type Host, type RouterOptions } from './options';

/** What `adopt` or `adoptAll` was given. */
export interface Adoption {
  readonly options: RouterOptions;
  readonly guards: GuardList[];
  readonly onUse: Host['onUse'];
}

/** Later options win over those of `earlier`, but no guard is dropped. The routers are made later, so a wrong option fails here. */
export function toAdoption(given: RouterOptions | undefined, earlier?: Adoption): Adoption {
  const own = { ...given };
  const defined = Object.entries(own).filter(([, value]) => value !== undefined);
  const options = { ...earlier?.options, ...Object.fromEntries(defined) };
  noteOuterRules(toSettings(withDefaults(options, 5)));
  return {
    options,
    guards: [...(earlier?.guards ?? []), ...toGuardLists(own)],
    onUse: earlier?.onUse,
  };
}

export function withDefaults(options: RouterOptions, major: 4 | 5): RouterOptions {
  const { syntax, inferGuards, acrossMounts } = options;
  return {
    ...options,
    syntax: syntax ?? `express${major}`,
    inferGuards: inferGuards ?? true,
    acrossMounts: acrossMounts ?? true,
  };
}
