import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Listens on loopback, at PORT if that is set, and then calls back with the server's URL. */
export function listen(
  app: RequestListener,
  defaultPort: number,
  onReady: (url: string) => void,
): void {
  const given = process.env.PORT || String(defaultPort);
  if (!/^\d+$/.test(given) || Number(given) > 65_535)
    fail(`PORT must be a number up to 65535, not ${JSON.stringify(given)}`);
  const server = createServer(app);
  server.on('error', (error) =>
    fail(`Cannot listen on port ${given}: ${error.message}. Set PORT to another.`),
  );
  server.listen(Number(given), '127.0.0.1', () => {
    onReady(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
}

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}
