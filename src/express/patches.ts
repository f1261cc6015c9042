import { printable } from '../pattern/printable';
import { isPatched } from './stock';

// Our dispatcher takes the place of Express's `Router.handle`, and so of the methods that only
// `handle` calls. A patch of one of those would never run, so we look out for it.

interface Method {
  readonly owner: object;
  readonly name: string;
  readonly label: string;
  /** The function that was there when it was last found to be Express's own. */
  unpatched: unknown;
}

/** The methods of one copy of Express that we do not call. */
export class SkippedMethods {
  private readonly owners = new WeakSet<object>();
  private readonly methods: Method[] = [];

  /** `prefix` is how users would name the owner, such as `Layer.prototype`. */
  watch(owner: object, prefix: string, names: readonly string[]): void {
    if (this.owners.has(owner)) return;
    this.owners.add(owner);
    for (const name of names) {
      if (name in owner)
        this.methods.push({ owner, name, label: `${prefix}.${name}`, unpatched: undefined });
    }
  }

  /** The name of a method that has been replaced, if there is one. It is asked for each request. */
  findPatched(): string | undefined {
    for (const method of this.methods) {
      const current = (method.owner as Record<string, unknown>)[method.name];
      if (current === method.unpatched) continue;
      if (isPatched(method.owner, method.name)) return method.label;
      method.unpatched = current;
    }
    return undefined;
  }
}

/** `cause` is a clause such as "Layer.prototype.match has been replaced". */
export function warnOfSkipped(cause: string, isHandedBack: boolean): void {
  const outcome = isHandedBack
    ? 'Express itself now routes the requests of the routers concerned. Their answers stay the same, but they do not get the faster, linear-time matching.'
    : 'That change has no effect on an adopted app. If the app depends on it, use polaris-router/register in place of adopt or adoptAll.';
  const message = `${cause}, and polaris-router cannot follow that. ${outcome}`;
  process.emitWarning(printable(message), { code: 'POLARIS_PATCHED_EXPRESS' });
}
