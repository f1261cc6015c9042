import { Server, type AddressInfo } from 'node:net';

/** Makes every server report that it listens, without binding anything. */
export function pretendToListen(onHttpServer: () => void): void {
  Server.prototype.listen = function listen(this: Server, ...args: unknown[]): Server {
    const [first] = args;
    const port = Number((first as { port?: unknown } | undefined)?.port ?? first) || 0;
    const address: AddressInfo = { address: '127.0.0.1', family: 'IPv4', port };
    Object.defineProperty(this, 'listening', { value: true, configurable: true });
    this.address = () => address;
    this.close = (callback) => {
      Object.defineProperty(this, 'listening', { value: false });
      if (callback) this.once('close', callback);
      process.nextTick(() => this.emit('close'));
      return this;
    };
    const callback = args.at(-1);
    if (typeof callback === 'function') this.once('listening', callback as () => void);
    setImmediate(() => this.emit('listening'));
    // Libraries that look for a free port listen too.
    if (this.listenerCount('request') > 0) onHttpServer();
    return this;
  };
}
