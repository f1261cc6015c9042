// Plain routes such as `/users/:id` need none of these parsers, so each is loaded on first use.
/* eslint-disable @typescript-eslint/no-require-imports */

export function loadRegexpp(): typeof import('@eslint-community/regexpp') {
  return require('@eslint-community/regexpp');
}

export function loadExpress4Parser(): typeof import('path-to-regexp-express4') {
  return require('path-to-regexp-express4');
}

export function loadExpress5Parser(): typeof import('path-to-regexp') {
  return require('path-to-regexp');
}
