import { escapeUrlText, isMisreadByBrowsers } from './escape';

const ORIGIN = /^https?:\/\/[^/]*/i;
// `URL` accepts quotes and braces in a host, so the host must pass this stricter test too.
const HOST = /^[\w.:[\]-]+$/;

/** What the `base` option puts in front of a path. */
export function basePrefix(base: unknown): string {
  if (base === undefined) return '';
  if (typeof base !== 'string') refuse('it is not a string');
  if (/[?#]/.test(base)) refuse('it has a query or a fragment');
  if (/[\\\p{Cc}]/u.test(base)) refuse('it has a backslash or a control character');
  const origin = ORIGIN.exec(base)?.[0] ?? '';
  const path = base.slice(origin.length);
  if (!origin && !path.startsWith('/')) refuse('it begins with neither "/" nor http(s)://');
  if (path.includes('//') || isMisreadByBrowsers(path)) refuse('it has an empty or a dot segment');
  return (origin && checkedOrigin(origin)) + escapeUrlText('base', path).replace(/\/$/, '');
}

function checkedOrigin(origin: string): string {
  if (origin.includes('@')) refuse('it has credentials');
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  return url && HOST.test(url.host) ? url.origin : refuse('its host or port is not valid');
}

/** The value itself stays out of the message, since it may hold a password. */
function refuse(problem: string): never {
  throw new TypeError(`base must be like "/app" or "https://example.com/app", but ${problem}`);
}
