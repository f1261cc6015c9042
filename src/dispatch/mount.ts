import type { Params } from '../match/params';
import type { Request } from './http';
import type { Settings } from '../registry/settings';

/** The scheme and host of an absolute-form URL, which stay in `req.url` under a mount. */
export function originOf(url: string): string {
  if (typeof url !== 'string' || url[0] === '/') return '';
  const scheme = url.split('?', 1)[0]!.indexOf('://');
  return scheme < 0 ? '' : url.substring(0, url.indexOf('/', scheme + 3));
}

/** A prefix moved from `req.url` to `req.baseUrl` while a `use` layer runs. */
export class Mount {
  private readonly hasAddedSlash: boolean;

  constructor(
    private readonly req: Request,
    private readonly prefix: string,
    private readonly origin: string,
    private readonly outerBaseUrl: string,
  ) {
    const rest = req.url.slice(origin.length + prefix.length);
    this.hasAddedSlash = origin === '' && rest[0] !== '/';
    req.url = (this.hasAddedSlash ? '/' : origin) + rest;
    req.baseUrl = outerBaseUrl + (prefix.endsWith('/') ? prefix.slice(0, -1) : prefix);
  }

  /** Puts the prefix back in front of whatever the layer has made of the URL. */
  undo({ likeExpress4 }: Settings): void {
    const { req, prefix, origin } = this;
    const { url } = req;
    // If the layer wrote a new path, Express 5 keeps its slash where the prefix has none.
    const isSlashSpare =
      likeExpress4 ||
      url === '/' ||
      url.startsWith('/?') ||
      (prefix.endsWith('/') && url[0] === '/');
    req.url = origin + prefix + url.slice(this.hasAddedSlash && isSlashSpare ? 1 : origin.length);
    req.baseUrl = this.outerBaseUrl;
  }
}

/** Own params win by name. Numbered ones are counted on from the parent's. */
export function mergeParams(own: Params, parent: Params | undefined): Params {
  if (typeof parent !== 'object' || !parent) return own;
  const shift = countNumbered(parent);
  const count = shift > 0 ? countNumbered(own) : 0;
  const merged = { ...parent, ...own };
  for (let i = 0; i < count && i < shift; i++) merged[i] = parent[i];
  for (let i = 0; i < count; i++) merged[i + shift] = own[i];
  return merged;
}

function countNumbered(params: Params): number {
  let count = 0;
  while (count in params) count++;
  return count;
}

/** The path that a layer mounted at `prefix` sees. */
export function pathBelow(prefix: string, path: string): string {
  const rest = path.slice(prefix.length);
  return prefix === '' || rest[0] === '/' ? rest : `/${rest}`;
}
