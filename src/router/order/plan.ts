import type { LayerHit } from '../registry/layer';
import { ANSWER, withAnswers } from './answers';
import { markGuards } from './guards';
import type { Match, Mount, OrderListener, Plan } from './match';
import { bySpecificity, isContested } from './order';

export class RunningPlan implements Plan {
  offered: string[] | undefined = undefined;
  isServed = false;
  private matches: readonly Match[] = [];
  private cursor = 0;

  constructor(private readonly root: Mount) {}

  arrange(declared: readonly Match[], listener: OrderListener): void {
    const { isFailing, rules } = this.root;
    this.matches = declared;
    this.cursor = 0;
    this.isServed = false;
    if (isFailing || rules.order === 'registration') return;
    if (isContested(declared)) {
      this.matches = bySpecificity(markGuards(declared));
      listener.reordered(this.matches);
    }
    if (rules.acrossMounts) this.matches = withAnswers(declared, this.matches);
  }

  next(mount: Mount): LayerHit | undefined {
    const match = (mount.match = this.take(mount));
    if (match === undefined || match.position === ANSWER) return match?.hit;
    const { hit, layer, inner, method } = match;
    // As in Express, a route's methods count as they are when the request reaches the route.
    if (mount.rules.order === 'registration') match.isPassive = !layer.serves(method);
    if (inner === undefined ? !match.isPassive : !inner.isEntered) mount.noteRun(match);
    mount.current = hit.index;
    return hit;
  }

  /**
   * The plan's next match if it is in `mount`. If it is in a router below, the match in `mount`
   * that leads there. Otherwise undefined.
   */
  private take(mount: Mount): Match | undefined {
    const { matches, root } = this;
    while (this.cursor < matches.length && this.isSpent(matches[this.cursor]!)) this.cursor++;
    const match = matches[this.cursor];
    let own = match;
    while (own && own.mount !== mount) own = own.mount === root ? undefined : own.mount.via;
    if (own && own === match) this.cursor++;
    return own;
  }

  get remaining(): Match[] {
    return this.matches.slice(this.cursor).filter((match) => !this.isSpent(match));
  }

  /** Whether a match is in a closed router, or leads into a router that has been entered already. */
  private isSpent({ mount, inner }: Match): boolean {
    for (let at = inner ?? mount; at !== this.root; at = at.parent!) if (at.isClosed) return true;
    return inner !== undefined && inner.isEntered;
  }
}
