/** What stands behind each view. A view that was replaced keeps its own items. */
const sources = new WeakMap<object, { stack: Stack; items: unknown[] }>();

/** The array that `router.stack` shows. It notices edits, so that no request has to look for them. */
export class Stack {
  view!: unknown[];
  private items!: unknown[];
  private isTouched = false;
  /** Kept only for an array that others hold too, whose edits no proxy of ours would see. */
  private lastSeen: unknown[] | undefined = undefined;

  constructor(
    layers: readonly unknown[],
    private readonly onEdit: () => void,
  ) {
    this.watch([...layers]);
  }

  get isEdited(): boolean {
    const { items, lastSeen } = this;
    if (this.isTouched || lastSeen === undefined) return this.isTouched;
    if (items.length !== lastSeen.length) return true;
    for (let i = 0; i < items.length; i++) if (items[i] !== lastSeen[i]) return true;
    return false;
  }

  /** `router.stack = given` */
  assign(given: unknown): void {
    if (!Array.isArray(given)) throw new TypeError('router.stack must be an array of layers');
    if (given === this.view) return;
    const source = sources.get(given);
    if (source) source.stack.lastSeen ??= [...source.stack.items];
    this.watch(source?.items ?? given);
    this.lastSeen = [];
    this.touch();
  }

  /** To be called once the edits have been taken in. */
  settle(): void {
    this.isTouched = false;
    this.lastSeen &&= [...this.items];
  }

  push(layer: unknown): void {
    this.items.push(layer);
    this.lastSeen?.push(layer);
  }

  show(layers: readonly unknown[]): void {
    this.items.length = 0;
    for (const layer of layers) this.items.push(layer);
    this.settle();
  }

  private touch(): true {
    this.onEdit();
    return (this.isTouched = true);
  }

  private watch(items: unknown[]): void {
    this.items = items;
    this.view = new Proxy(items, {
      defineProperty: (...args) => this.touch() && Reflect.defineProperty(...args),
      deleteProperty: (...args) => this.touch() && Reflect.deleteProperty(...args),
    });
    sources.set(this.view, { stack: this, items });
  }
}
