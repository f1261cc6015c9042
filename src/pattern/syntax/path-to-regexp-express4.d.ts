declare module 'path-to-regexp-express4' {
  function pathToRegexp(
    path: unknown,
    keys: { name: string | number }[],
    options: { sensitive: boolean; strict: boolean; end: boolean },
  ): RegExp;
  export = pathToRegexp;
}
