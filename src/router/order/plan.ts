import { declarations } from '../registry/registry';
import { urlAbove, urlBelow } from './address';
import { ANSWER, withAnswers } from './answers';
import { gather } from './gather';
import { markGuards } from './guards';
import type { Match, Mount } from './match';
import { bySpecificity, isContested } from './order';

/** Told of what may have carried a request past a check. */
export interface OrderListener {
  reordered(ordered: readonly Match[]): void;
  rewritten(rewriter: Match, root: Mount, method: string): void;
}

const NONE: readonly Match[] = [];

/** The running order of one request through a router and those that it ranks. */
export class Plan {
  /** The methods of the routes that an OPTIONS request has gone past. */
  offered: string[] | undefined = undefined;
  /** Whether a route somewhere in the tree is known to rule a 405 out. */
  isServed = false;
  private matches = NONE;
  private cursor = 0;
  // What the order was made for, beside each mount's URL.
  private isFailing = false;
  private declarations = -1;

  constructor(
    readonly root: Mount,
    private method: string,
    private readonly listener: OrderListener,
  ) {}

  /**
   * What runs next in `mount`: a layer of its own, or the router that has the next one.
   * Undefined if the request is to leave. The order is made anew whenever its grounds change.
   */
  next(mount: Mount, url: string, method: string, isFailing: boolean): Match | undefined {
    if (
      this.declarations !== declarations.count ||
      url !== mount.url ||
      method !== this.method ||
      isFailing !== this.isFailing
    )
      this.make(mount, url, method, isFailing);

    const match = this.matches[this.cursor];
    const isOwn = match !== undefined && match.mount === mount && match.inner === undefined;
    if (isOwn) this.cursor++;
    const own = isOwn ? match : this.towardsNext(mount);
    if (own === undefined || own.position === ANSWER) return own;
    if (mount.rules.order === 'registration') own.isPassive = !own.layer.serves(method);
    if (own.inner === undefined ? !own.isPassive : !own.inner.isEntered) {
      own.previous = mount.last;
      mount.last = own;
    }
    mount.current = own.hit.index;
    return own;
  }

  /** The match in `mount` that is, or leads to, the next one that can still run. */
  private towardsNext(mount: Mount): Match | undefined {
    const { matches, root } = this;
    while (this.cursor < matches.length && this.isSpent(matches[this.cursor]!)) this.cursor++;
    const match = matches[this.cursor];
    let own = match;
    while (own && own.mount !== mount) own = own.mount === root ? undefined : own.mount.via;
    if (own && own === match) this.cursor++;
    return own;
  }

  /** The routes that the request has yet to go past, for an answer to OPTIONS that comes before them. */
  get remaining(): Match[] {
    return this.matches.slice(this.cursor).filter((match) => !this.isSpent(match));
  }

  /** Takes a router out of this plan. A handler that is still running in it goes on with a plan of its own. */
  close(mount: Mount): Plan {
    mount.isClosed = true;
    const plan = new Plan((mount.root = mount), this.method, this.listener);
    plan.isFailing = this.isFailing;
    return plan;
  }

  private isSpent({ mount, inner }: Match): boolean {
    for (let at = inner ?? mount; at !== this.root; at = at.parent!) if (at.isClosed) return true;
    return inner !== undefined && inner.isEntered;
  }

  private make(mount: Mount, url: string, method: string, isFailing: boolean): void {
    const { root } = this;
    if (this.declarations >= 0 || root.isClosed || url !== mount.url)
      this.lookBack(mount, url, method, isFailing);
    this.method = method;
    this.isFailing = isFailing;
    this.declarations = declarations.count;
    this.cursor = 0;
    const declared = (this.matches = gather(root, method, isFailing));
    if (isFailing || root.rules.order === 'registration') return;
    if (isContested(declared))
      this.listener.reordered((this.matches = bySpecificity(markGuards(declared))));
    if (root.rules.acrossMounts) this.matches = withAnswers(declared, this.matches);
  }

  /**
   * After a new path, a new method, an error or a recovery, only the layers declared after the one
   * that caused it are left, here and in each router above.
   */
  private lookBack(mount: Mount, url: string, method: string, isFailing: boolean): void {
    const { root } = this;
    const { path } = mount;
    root.registry.catchUp(root.table);
    mount.locate(url);
    this.isServed = false;
    const isRewritten = path !== mount.path || method !== this.method;
    const isDiverted = isRewritten || isFailing || this.isFailing;
    if (isDiverted || root.rules.order === 'registration') mount.floor = mount.current;

    for (let inner = mount; inner !== root; inner = inner.parent!) {
      const outer = inner.parent!;
      const { settings } = outer.registry;
      if (inner.url !== urlBelow(outer.url, inner.prefix, outer.origin))
        outer.locate(urlAbove(outer.url, inner.prefix, outer.origin, inner.url, settings));
      if (!isDiverted) continue;
      outer.floor = inner.via!.hit.index - 1;
      outer.pinned = inner;
    }
    if (isRewritten && mount.last) this.listener.rewritten(mount.last, root, method);
  }
}
