/** The array behind each proxy, for when one router is given another's `stack`. */
const sources = new WeakMap<object, { stack: Stack; items: unknown[] }>();

/** The array that `router.stack` shows. A proxy notices edits, so that no request has to look for them. */
export class Stack {
  /** The proxy, which tools get. */
  view!: unknown[];
  /** The array behind the proxy. */
  items!: unknown[];
  private isTouched = false;
  /**
   * A copy of `items` to compare with. It is needed only if the app has assigned its own array,
   * which it can then edit without the proxy.
   */
  private lastSeen: unknown[] | undefined = undefined;

  constructor(
    layers: readonly unknown[],
    private readonly onEdit: () => void,
    /** Is called with each pushed item. Returns true if it has added the item as a declaration. */
    private readonly takePushed: (item: unknown) => boolean,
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

  /** To be called once the registry has read the edited array. */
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

  /** Makes the router read the array again before its next request. */
  touch(): true {
    this.onEdit();
    return (this.isTouched = true);
  }

  private watch(items: unknown[]): void {
    this.items = items;
    this.view = new Proxy(items, {
      defineProperty: (_, key, descriptor) => {
        // `push` writes the item and then the length.
        if (key === String(items.length) && this.takePushed(descriptor.value)) return true;
        if (key !== 'length' || descriptor.value !== items.length) this.touch();
        return Reflect.defineProperty(items, key, descriptor);
      },
      deleteProperty: (...args) => this.touch() && Reflect.deleteProperty(...args),
    });
    sources.set(this.view, { stack: this, items });
  }
}
