import { chainTo, type Match } from '../router/order/match';
import { describe } from '../router/overtaking/describe';
import { trace } from '../router/order/trace';
import { givenValue } from '../path/values';
import { isMisreadByBrowsers } from './escape';
import { joinParts, type Part } from './parts';
import { rivalOf } from './rivals';
import type { Spelling } from './spellings';
import { isSame } from './values';

/** Why a request for a spelling would not reach its route with its values. */
export function faultIn(spelling: Spelling, method: string): string | undefined {
  const unfit = spelling.find(({ fault }) => fault !== undefined);
  if (unfit) return unfit.fault;
  const link = joinParts(spelling);
  if (isMisreadByBrowsers(link)) return `a browser would not ask for ${link} as it is`;

  // A trace sees no further than a stock router, so it begins anew below each.
  for (let from = 0, to = 0; from < spelling.length; from = ++to) {
    while (spelling[to]?.owner) to++;
    const parts = spelling.slice(from, to);
    if (parts.every(({ isCopied }) => isCopied)) continue;
    const fault = faultInDispatch(parts, method, joinParts(spelling.slice(from)));
    if (fault !== undefined) return fault;
  }
  return undefined;
}

function faultInDispatch(parts: Spelling, method: string, path: string): string | undefined {
  const matches = trace(parts[0]!.owner!.registry, method, path);
  const written = parts.slice(parts.findIndex(({ isCopied }) => !isCopied));
  const at = matches.findIndex((match) => leadsThrough(written, chainTo(match)));
  const goal = matches[at];
  if (!goal) return `${path} does not match it`;
  const rival = rivalOf(goal, matches.slice(0, at));
  if (rival) return `${path} leads to ${describe(rival)}`;

  for (const [i, { mount, hit }] of chainTo(goal).slice(-written.length).entries()) {
    const { names, values, implied } = written[i]!;
    const params = hit.paramsOf(mount.path!);
    // Another member of an array than the one written may be the one that matches.
    const read = Object.keys(params).filter((name) => params[name] !== undefined);
    const name = [...read, ...names].find(
      (each) =>
        !implied.includes(each) && !isSame(givenValue(values, each), givenValue(params, each)),
    );
    if (name !== undefined)
      return `${path} would give "${name}" the value ${JSON.stringify(params[name])}`;
  }
  return undefined;
}

function leadsThrough(parts: readonly Part[], chain: readonly Match[]): boolean {
  return parts.every(({ owner }, i) => chain.at(i - parts.length)?.layer === owner!.layer);
}
