import type { Registry } from '../router/registry/registry';
import { joinPatterns } from '../pattern/syntax/join';
import { DEFAULT_READ_OPTIONS, type Syntax } from '../pattern/syntax/options';
import { PatternError } from '../pattern/syntax/pattern-error';
import { readTree } from '../pattern/syntax/read';
import { Pattern } from '../router/table/pattern';
import { findExample, pathOfExample } from '../router/examples/examples';
import { finding, type Finding } from './finding';
import { outline } from './outline';
import { rewriteForExpress5, type Rewrite } from './rewrite';
import type { ParamName } from '../pattern/tree/nodes';
import { richSamplesOf } from '../router/examples/samples';

/** No client means to send such paths, so a difference on one of them makes a poor example. */
const ODD_PATHS = readTree(/\/\/|[.-](?:[./-]|$)|[^\w/.~:@,;=$+*()!-]/, DEFAULT_READ_OPTIONS);

interface Change {
  readonly path: string | undefined;
  readonly what: string;
}

/**
 * The patterns that another syntax would refuse, or read differently. The patterns of one router
 * need not all be in the same syntax.
 */
export function syntaxChanges(registry: Registry, syntax: Syntax): Finding[] {
  const seen = new Set<Pattern>();
  return outline(registry).flatMap(({ pattern, layer, branch, joined: name }) => {
    const { source, options, plain } = pattern;
    if (plain || typeof source !== 'string' || options.syntax === syntax || seen.has(pattern))
      return [];
    seen.add(pattern);
    // The pattern is read alone, since a member of an Express 4 array also captures for the others.
    // `express` is dropped since it names the app's own path-to-regexp, which cannot read another
    // syntax.
    const now = new Pattern(source, { ...options, express: undefined });
    const change = changeOf(now, syntax);
    if (!change) return [];
    const example = change.path && joinPatterns(branch.samplePath, change.path);
    const { advice, ...rewrite } = syntax === 'express5' ? wayToExpress5(now) : { advice: '' };
    const message = `${name} ${change.what} ${advice}`.trimEnd();
    return { ...finding('syntax-change', [{ name, layer }], { example }, message), ...rewrite };
  });
}

function wayToExpress5(now: Pattern): { advice: string } & Pick<Finding, 'rewrite'> {
  const rewrite = rewriteForExpress5(now);
  if (!rewrite) {
    const advice =
      'No string pattern of Express 5 was shown to match the same URLs. Use a RegExp, or use a wider ' +
      'pattern and have the handler test req.params and pass on the requests that do not fit.';
    return { advice };
  }
  const sources = rewrite.patterns.map(({ source }) => source as string);
  const changes = paramChanges(now, rewrite).join(' ') || 'req.params keeps its names.';
  if (sources.length === 1 && sources[0] === now.source)
    return { advice: `It matches the same URLs there, so it needs no rewrite. ${changes}` };
  const advice = `The rewrite matches the same URLs, apart from those with "//". ${changes}`;
  return { advice, rewrite: sources.length === 1 ? sources[0]! : sources };
}

/** Sentences that tell the user how `req.params` changes with a rewrite. */
function paramChanges(now: Pattern, { patterns, wildcards }: Rewrite): string[] {
  const kept = patterns.flatMap(({ names }) => names);
  const sentences = [...new Set(now.names)].flatMap((name) => {
    const wildcard = wildcards.get(name);
    if (wildcard === undefined)
      return kept.includes(name) ? [] : `${paramText(name)} is gone, so read req.path for it.`;
    const becomes = wildcard === name ? 'becomes' : `becomes ${paramText(wildcard)},`;
    return `${paramText(name)} ${becomes} an array of segments, or undefined if there are none.`;
  });

  // The rewrite may also split the same URL into different values, as with `/a.b.c` for `/:file.:ext?`.
  for (const path of [now, ...patterns].flatMap(richSamplesOf)) {
    const then = patterns.find((each) => each.exec(path));
    if (!then || !now.exec(path) || path.includes('//') || path.includes('%')) continue;
    const [before, after] = [now, then].map((each) => each.params(each.exec(path)!));
    const isMoved = (name: ParamName): boolean => {
      const key = wildcards.get(name) ?? name;
      return kept.includes(key) && textOf(before![name]) !== textOf(after![key]);
    };
    if (!now.names.some(isMoved)) continue;
    const readings = `${readingOf(now, path)} now, and then ${readingOf(then, path)}`;
    return [...sentences, `Values can differ too: ${path} gives ${readings}.`];
  }
  return sentences;
}

function paramText(name: ParamName): string {
  return /^\d/.test(String(name)) ? `req.params[${JSON.stringify(name)}]` : `req.params.${name}`;
}

function textOf(value: unknown): string {
  return [value].flat().join('/');
}

function changeOf(now: Pattern, syntax: Syntax): Change | undefined {
  const samples = richSamplesOf(now);
  let then: Pattern;
  try {
    then = new Pattern(now.source, { ...now.options, syntax });
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    const [problem] = error.message.split(/\n|; visit /);
    const path = samples.find((each) => readingOf(now, each));
    return { path, what: `would be refused in the syntax ${syntax}: ${problem}.` };
  }

  const onlyIn = (a: Pattern, b: Pattern): string[] =>
    [pathOfExample(findExample([a.tree], [b.tree, ODD_PATHS])) ?? []].flat();
  const paths = [...samples, ...onlyIn(now, then), ...richSamplesOf(then), ...onlyIn(then, now)];
  const changes = paths
    .filter((path) => !path.includes('//'))
    .map((path) => ({ path, before: readingOf(now, path), after: readingOf(then, path) }))
    .filter(({ before, after }) => before !== after);
  // An empty value makes the least telling example.
  const change =
    changes.find(({ before, after }) => !`${before}${after}`.includes('""')) ?? changes[0];
  if (!change) return undefined;
  const { path, before = 'no match', after = 'no match' } = change;
  return { path, what: `gives ${before} now, and would give ${after} in the syntax ${syntax}.` };
}

/** The params that a handler would get, as text. A key with no value is left out. */
function readingOf(pattern: Pattern, path: string): string | undefined {
  const match = pattern.exec(path);
  if (!match || !(pattern.options.end || pattern.canMount(path, match))) return undefined;
  try {
    const entries = Object.entries(pattern.params(match));
    const params = JSON.stringify(
      Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b))),
    );
    return pattern.options.end ? params : `${params} under ${match[0].replace(/\/$/, '') || '/'}`;
  } catch {
    return 'status 400';
  }
}
