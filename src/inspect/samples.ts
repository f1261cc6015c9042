import type { Layer } from '../dispatch/layer';
import type { Pattern } from '../table/pattern';
import { findExample, pathOf } from './examples';

const MAX_FORMS_SAMPLED = 8;

/** Paths that a layer is likely to match: one for each of its first few forms. */
export function samplePaths({ patterns }: Layer): string[] {
  return patterns.flatMap(samplesOf);
}

function samplesOf(pattern: Pattern): string[] {
  if (pattern.plain) return [pattern.plain.literals.join('x') || '/'];
  return pattern.forms
    .slice(0, MAX_FORMS_SAMPLED)
    .flatMap((form) => pathOf(findExample([form.tree ?? pattern.tree])) ?? []);
}
