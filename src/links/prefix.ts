import { givenValue, refuse } from '../path/values';
import type { LooseValues } from '../pattern/typing/params';
import { escapeUrlText, escapeValue } from './escape';
import {
  isNumbered,
  isSame,
  paramKey,
  layerValues,
  shiftOf,
  tryEach,
  writePart,
  type LinkPart,
} from './parts';
import type { RequestMount, StockMount } from './request-mounts';

/**
 * The ways to write a mount that the request has come through. Its text is copied from the request,
 * unless a given value changes it. As in `req.params`, a name belongs to the innermost layer that
 * has it.
 */
export function prefixParts(
  mount: RequestMount,
  given: LooseValues,
  below: readonly LinkPart[],
): LinkPart[] {
  const { owner, params } = mount;
  // We cannot see how a stock router has numbered its unnamed params, so those are left out.
  const names = Object.keys(params).filter((name) => owner || !isNumbered(name));
  const shift = mount.owner ? shiftOf(mount.owner, mount.numbered) : 0;
  const taken = below.flatMap(({ keys }) => keys);
  const values = layerValues(names, shift, given, params, taken);
  const changes = Object.entries(values.given).filter(
    ([name, value]) => !isSame(value, params[name]),
  );
  const copy: LinkPart = {
    text: escapeUrlText("the request's path", mount.text),
    values: params,
    implied: [],
    owner,
    isCopied: true,
    names,
    keys: names.map((name) => paramKey(name, shift)),
    kept: [],
    recalledCount: 0,
  };
  if (changes.length === 0) return [copy];
  if (!mount.owner)
    return [{ ...copy, isCopied: false, text: withStockChanges(mount, copy.text, changes) }];
  const patterns = [...new Set([mount.pattern, ...mount.owner.layer.patterns])];
  const changed = { ...values, given: Object.fromEntries(changes) };
  return tryEach(patterns, (pattern) => [writePart(mount.owner, pattern, changed)]);
}

/** Express keeps no pattern for a mount, so a new value is tried at each place where the old value stands. */
function withStockChanges(
  mount: StockMount,
  requested: string,
  changes: readonly [string, LooseValues[string]][],
): string {
  const wanted: Record<string, LooseValues[string]> = { ...mount.params };
  const readsAsWanted = (text: string): boolean => {
    const read = mount.read(text);
    return (
      read !== undefined &&
      Object.keys({ ...read, ...wanted }).every(
        (name) => isNumbered(name) || isSame(givenValue(wanted, name), givenValue(read, name)),
      )
    );
  };
  return changes.reduce((text, [name, value]) => {
    const old = spellingsOf([wanted[name]].flat().join('/'));
    wanted[name] = value;
    const escaped = [value].flat().map((item) => {
      if (typeof item !== 'string' && !Number.isFinite(item))
        refuse(name, 'must be a string or a finite number');
      return escapeValue(`Parameter "${name}"`, String(item));
    });
    for (const { 0: found, index } of old ? text.matchAll(old) : []) {
      const changed = text.slice(0, index) + escaped.join('/') + text.slice(index + found.length);
      if (readsAsWanted(changed)) return changed;
    }
    throw new TypeError(
      `"${name}" belongs to a mount of a stock router or app, which is not known to take ${JSON.stringify(value)}. Leave the value out, or declare that mount on a polaris router`,
    );
  }, requested);
}

/** Matches a value in a path, whichever of its characters are escaped. */
function spellingsOf(value: string): RegExp | undefined {
  const characters = [...value].map((character) => {
    const escapes = Buffer.from(character).toString('hex').replace(/../g, '%$&');
    return `(?:${escapes}|\\u{${character.codePointAt(0)!.toString(16)}})`;
  });
  return value ? new RegExp(characters.join(''), 'giu') : undefined;
}
