import type { Table } from '../table/table';
import type { Response } from './http';
import type { Layer } from '../registry/layer';
import { EVERY_TAG } from '../registry/methods';
import { pathBelow } from './mount';
import { MAX_MOUNT_DEPTH, mountedRegistry } from '../registry/registry';
import { namedMethods } from '../registry/route';
import type { Settings } from '../registry/settings';

// The two answers that the router gives by itself.

export function answerOptions(res: Response, methods: readonly string[], settings: Settings): void {
  if (settings.likeExpress4 && 'send' in res && typeof res.send === 'function') {
    const allow = [...new Set(methods)].join(',');
    res.setHeader('Allow', allow);
    res.send(allow);
  } else {
    answerWithAllow(res, methods);
  }
}

export function answerMethodNotAllowed(res: Response, methods: readonly string[]): void {
  res.statusCode = 405;
  answerWithAllow(res, methods, 'Method Not Allowed');
}

function answerWithAllow(res: Response, methods: readonly string[], body?: string): void {
  const allow = [...new Set(methods)].sort().join(', ');
  res.setHeader('Allow', allow);
  res.setHeader('Content-Length', Buffer.byteLength(body ?? allow));
  res.setHeader('Content-Type', 'text/plain');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  res.end(body ?? allow);
}

/** The methods that routes name for a path, in this router and in the routers of ours that it mounts. */
export function methodsAt(table: Table<Layer>, path: string, depth = 0): string[] {
  return table.lookUp(path, EVERY_TAG, false).flatMap(({ owner, pattern, match }) => {
    if (owner.route) return namedMethods(owner.route);
    const inner = mountedRegistry(owner);
    if (!inner || depth === MAX_MOUNT_DEPTH || !pattern.canMount(path, match)) return [];
    return methodsAt(inner.table, pathBelow(pattern.prefix(path, match), path), depth + 1);
  });
}
