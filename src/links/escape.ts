// This matches what RFC 3986 allows in neither a path nor a query, and a `%` that begins no escape.
const ILLEGAL = /[^\w!$&'()*+,\-./:;=?@~%]+|%(?![\da-fA-F]{2})/gu;

/** For a value, in which every character stands for itself. `what` names it in an error. */
export function escapeValue(what: string, value: string): string {
  if (/\p{Surrogate}/u.test(value)) throw new TypeError(`${what} is not well-formed Unicode`);
  return encodeURIComponent(value);
}

/** For a piece of a URL, whose delimiters and escapes keep their meaning. */
export function escapeUrlText(what: string, text: string): string {
  return text.replace(ILLEGAL, (illegal) => escapeValue(what, illegal));
}

// A browser reads a leading `//` as a host, and changes backslashes and dot segments before it sends a path.
const MISREAD = /^\/\/|\\|(?:^|\/)(?:\.|%2e){1,2}(?:\/|$)/i;

export function isMisreadByBrowsers(path: string): boolean {
  return MISREAD.test(path);
}
