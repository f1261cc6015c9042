import type { Registry } from '../router/registry/registry';
import { joinPatterns } from '../pattern/syntax/join';
import { DEFAULT_READ_OPTIONS, type Syntax } from '../pattern/syntax/options';
import { PatternError } from '../pattern/syntax/pattern-error';
import { readTree } from '../pattern/syntax/read';
import { Pattern } from '../router/table/pattern';
import { findExample, pathOf } from '../router/examples/examples';
import { finding, type Finding } from './finding';
import { outline } from './outline';
import { richSamplesOf } from '../router/examples/samples';

/** No client means to send these, and a difference that shows only there would bury the others. */
const ODD_PATHS = readTree(/\/\/|[.-](?:[./-]|$)|[^\w/.~:@,;=$+*()!-]/, DEFAULT_READ_OPTIONS);

interface Change {
  readonly path: string | undefined;
  readonly what: string;
}

/** The patterns that another syntax would refuse, or read otherwise. */
export function syntaxChanges(registry: Registry, syntax: Syntax): Finding[] {
  const seen = new Set<Pattern>();
  return outline(registry, 1).flatMap(({ pattern, layer, branch, joined: name }) => {
    const { source, options, plain } = pattern;
    if (plain || typeof source !== 'string' || options.syntax === syntax || seen.has(pattern))
      return [];
    seen.add(pattern);
    // Alone, since a member of an Express 4 array also captures for the others.
    const change = changeOf(new Pattern(source, options), syntax);
    if (!change) return [];
    const example = change.path && joinPatterns(branch.samplePath, change.path);
    return finding('syntax-change', [{ name, layer }], { example }, `${name} ${change.what}`);
  });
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
    [pathOf(findExample([a.tree], [b.tree, ODD_PATHS])) ?? []].flat();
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

/** What a handler would get. A key without a value is as good as none. */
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
