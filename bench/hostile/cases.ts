import type { Dialect } from '../tables';
import { longPath, numbered, type Source } from './contest';

export interface Case {
  readonly syntax: Dialect;
  readonly source: Source;
  readonly routes: number;
  /** The worst of them counts. */
  readonly paths: readonly string[];
}

/**
 * A run of `unit`: alone, with the text that ends a match, and with that text spoilt on either
 * side.
 */
function single(syntax: Dialect, source: Source, unit: string, end: string): Case {
  const paths = ['', end, `${end}/!/`, `/!/${end}`].map((each) => longPath('/', unit, each));
  return { syntax, source, routes: 1, paths: [...paths, longPath('/!/', unit, end)] };
}

/** As `single`, and then again with every route's text in the path, once at each end. */
function table(syntax: Dialect, source: Source, text: string, unit: string, end: string): Case {
  const texts = numbered(text, 1000).join('');
  const paths = ['', end].flatMap((last) => [
    longPath('/', unit, last),
    longPath(texts, unit, last),
    longPath(texts, unit, texts + last),
  ]);
  return { syntax, source, routes: 1000, paths };
}

export const CASES: readonly Case[] = [
  single('polaris', '/*-*-*.js', '-', '.js'),
  single('polaris', '/*-*-*-*-*-*.js', '-', '.js'),
  single('polaris', '/:a-:b-:c.js', 'a-', 'a.js'),
  single('polaris', '/:a+/:b+/:c+/end', 'a/', 'end'),
  single('polaris', '/:x((a+)+b)', 'a', 'b'),
  single('polaris', '/:x((a|aa)*(a*)*b)', 'a', 'b'),
  single('polaris', '/:a?/:b?/:c?/:d?/:e?/:f?/:g?/:h?', 'a', '/b/c/d'),
  single('polaris', '/*{-:a}{-:b}{-:c}{-:d}{.:e}{.:f}{.:g}{.:h}/end', 'a-a.', 'a/end'),
  single('polaris', '/:name([a-z]{1,64})*', 'a/', 'a'),
  single('polaris', /.*fly$/, 'f', 'fly'),
  single('polaris', /[a-z]{1,255}\.json$/, 'a', '.json'),
  single('polaris', /.*a{0,5000}b/, 'a', 'b'),
  single('polaris', /^.*\/.{20}a.*b$/, 'a/aa//a', 'b'),
  single('express4', '/*-*-*.js', '-', '.js'),
  single('express4', '/:a-:b-:c.js', 'a-', 'a.js'),
  single('express4', '/:a*/:b*/end', 'a/', 'end'),
  single('express5', '/*a/x/*b/y', 'x/', 'z/y'),
  single('express5', '/*a--:b--:c.js', 'a--', 'a.js'),
  single('express5', '/*w{/a}{/:b}{/c}{/:d}{/e}{/:f}{.:g}{-:h}/end', 'a/c/e/', 'end'),
  table('polaris', /\/rN\/(\d+)$/, '/rN/', '/r', '/r7/1'),
  table('polaris', '/*/rN/:id', '/rN/', '/r', '/r7/1'),
  table('express4', '/*/rN/:id', '/rN/', '/r', '/r7/1'),
  table('express5', '/*w/rN/:id', '/rN/', '/r', '/r7/1'),
  table('polaris', '/:path+/rN', '/rN', '/a', '/r7'),
  table('polaris', /\/rN\//, '/rN/', '/r', '/r7/'),
  table('polaris', '/*/rN/*.js', '/rN/', '/r', '.js'),
];
