import type { ExpressCopy } from '../express/copy';
import { noteOuterRules } from '../router/declare/early-warning';
import type { GuardList } from '../router/registry/guard-list';
import type { Monitor } from '../router/registry/settings';
import { toGuardLists, toSettings, type Host, type RouterOptions } from './options';
import { makeRouter } from './router';

/** What `adopt` or `adoptAll` was given. */
export interface Adoption {
  readonly options: RouterOptions;
  readonly guards: GuardList[];
  readonly onUse: Host['onUse'];
  readonly isRegistered: boolean;
}

/** The adoption that `polaris-router/register` makes. */
export const REGISTRATION: Adoption = {
  options: { order: 'registration' },
  guards: [],
  onUse: undefined,
  isRegistered: true,
};

/**
 * Lays `given` over the options of `earlier`, but keeps the guards of both. The options are checked
 * now, since the routers that use them are made only later.
 */
export function toAdoption(given: RouterOptions | undefined, earlier?: Adoption): Adoption {
  const own = { ...given };
  const defined = Object.entries(own).filter(([, value]) => value !== undefined);
  const options = { ...earlier?.options, ...Object.fromEntries(defined) };
  noteOuterRules(toSettings(withDefaults(options, 5)));
  return {
    options,
    guards: [...(earlier?.guards ?? []), ...toGuardLists(own)],
    onUse: earlier?.onUse,
    isRegistered: false,
  };
}

/** Makes the router that replaces a stock router. `own` has the options that the stock router would have had. */
export function makeAdoptedRouter(
  { options, guards, onUse, isRegistered }: Adoption,
  own: RouterOptions,
  express: ExpressCopy,
  monitor: Monitor,
): unknown {
  const { major } = express;
  const host = { major, express, monitor, guards, onUse, isRegistered };
  return makeRouter({ ...withDefaults(options, major), ...own }, host);
}

function withDefaults(options: RouterOptions, major: 4 | 5): RouterOptions {
  const { syntax, inferGuards, acrossMounts } = options;
  return {
    ...options,
    syntax: syntax ?? `express${major}`,
    inferGuards: inferGuards ?? true,
    acrossMounts: acrossMounts ?? true,
  };
}
