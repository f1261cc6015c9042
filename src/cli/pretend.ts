import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { Server, type AddressInfo } from 'node:net';
import { dirname } from 'node:path';

// What the module sees in place of the port and the main module that `node server.js` would give it.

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
    // Only an HTTP server counts, since libraries that look for a free port listen too.
    if (this.listenerCount('request') > 0) onHttpServer();
    return this;
  };
}

export function asksIfMain(file: string): boolean {
  const asks =
    /\b(?:require\.main|import\.meta|module\.parent|process\.mainModule)\b|\bprocess\.argv\[1\]/;
  return asks.test(readFileSync(file, 'utf8'));
}

/**
 * Apps find their folders through `require.main` or `process.argv[1]`, so these must name `file` and
 * not our importer. `require.main === module` stays false, as for any imported module.
 */
export function pretendMainIs(file: string): void {
  const loader = Module as unknown as { _nodeModulePaths(folder: string): string[] };
  const path = dirname(file);
  const main = Object.assign(new Module('.'), {
    filename: file,
    path,
    paths: loader._nodeModulePaths(path),
  });
  Object.defineProperty(main, 'exports', {
    get: (): unknown => require.cache[file]?.exports ?? {},
  });
  process.mainModule = main;
  // ESM compares `process.argv[1]` with `import.meta.url` to learn whether it is the main module.
  if (!/\bimport\.meta\b/.test(readFileSync(file, 'utf8'))) process.argv[1] = file;
}
