import { context } from '@opentelemetry/api';
import { getRPCMetadata, type RPCMetadata } from '@opentelemetry/core';
import { joinPatterns } from './pattern/syntax/join';
import type { RouteEvent } from './router/registry/settings';

/** The metadata of each request's server span, and the route that it held on entry: our mount. */
const entries = new WeakMap<object, { metadata: RPCMetadata; mount: string | undefined }>();

/** Keeps OpenTelemetry's `http.route` right: `Router({ onRoute: traceRoute })`. */
export function traceRoute(event: RouteEvent): void {
  if (event.type === 'enter') {
    const metadata = getRPCMetadata(context.active());
    if (metadata) entries.set(event.req, { metadata, mount: metadata.route });
    return;
  }
  const entry = entries.get(event.req);
  if (!entry) return;
  const { metadata, mount } = entry;
  metadata.route = event.type === 'match' ? joinPatterns(mount ?? '', event.pattern) : mount;
}
