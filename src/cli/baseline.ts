import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Finding } from '../check/finding';
import { groupBy } from '../pattern/maps';
import { UsageError } from './command';
import { formatJson } from './format';
import { readJson } from './text-file';

const VERSION = 1;
const MAX_LINKS = 40;

/** An entry has no line number, so that it outlasts edits around the route. A team may add fields of its own. */
interface Accepted extends Pick<Finding, 'kind' | 'method' | 'patterns'> {
  readonly syntax?: string | undefined;
  /**
   * The `keep` and `skips` that a change of order had when it was accepted. An entry without
   * `covers` accepts the finding whatever those are now.
   */
  readonly covers?: Pick<Finding, 'keep' | 'skips'> | undefined;
}

interface Contents {
  readonly version: number;
  readonly accepted: readonly Accepted[];
}

type Fit = (entry: Accepted, finding: Finding) => boolean;

export interface Sifted {
  /** The findings that no entry accepts. */
  readonly fresh: Finding[];
  /** Those of `fresh` that have an entry, but have since gained a `keep` or a skipped check. */
  readonly grown: Finding[];
  /** The entries that belong to no finding, although this run looked for their kind. */
  readonly stale: Accepted[];
}

/** A file of the findings that a team has accepted. */
export class Baseline {
  private readonly contents: Contents;

  constructor(
    private readonly file: string,
    /** The value of `--syntax`. An entry for a `syntax-change` holds for one syntax. */
    private readonly syntax: string | undefined,
    willWrite: boolean,
  ) {
    const isNew = willWrite && !fs.existsSync(file);
    this.contents = isNew ? { version: VERSION, accepted: [] } : read(file, willWrite);
  }

  sift(findings: readonly Finding[]): Sifted {
    const entries = this.entriesOf(findings);
    const used = new Set(entries.values());
    const fresh = findings.filter(
      (each) => !entries.has(each) || !accepts(entries.get(each)!, each),
    );
    return {
      fresh,
      grown: fresh.filter((each) => entries.has(each)),
      stale: this.contents.accepted.filter((entry) => !used.has(entry) && this.isSought(entry)),
    };
  }

  /** Adds the fresh findings, brings the other entries up to date, and drops the stale ones. */
  accept(findings: readonly Finding[]): void {
    const entries = this.entriesOf(findings);
    const findingsOf = groupBy([...entries.keys()], (finding) => entries.get(finding));
    const accepted = [
      ...this.contents.accepted.flatMap((entry) => {
        const own = findingsOf.get(entry);
        if (!own) return this.isSought(entry) ? [] : entry;
        return own.map((finding) => ({ ...entry, ...this.entryFor(finding) }));
      }),
      ...findings.filter((each) => !entries.has(each)).map((each) => this.entryFor(each)),
    ];
    try {
      replaceFile(this.file, `${formatJson({ ...this.contents, accepted })}\n`);
    } catch (error) {
      throw new UsageError(`cannot write ${this.file}: ${(error as Error).message}`);
    }
  }

  /** As a rule an entry belongs to one finding, so that a second finding with the same patterns is new. */
  private entriesOf(findings: readonly Finding[]): Map<Finding, Accepted> {
    const entries = new Map<Finding, Accepted>();
    const unused = new Set(this.contents.accepted);
    const pairUp = (key: (entry: Accepted) => string, fits: Fit): void => {
      const byKey = groupBy([...unused], key);
      for (const finding of findings.filter((each) => !entries.has(each))) {
        const candidates = byKey.get(key(this.entryFor(finding))) ?? [];
        const at = candidates.findIndex((entry) => fits(entry, finding));
        if (at < 0) continue;
        const entry = candidates.splice(at, 1)[0]!;
        entries.set(finding, entry);
        unused.delete(entry);
      }
    };
    // Two findings may have the same patterns, so each first takes the entry that fits it best.
    for (const fits of [isUnchanged, accepts, (): boolean => true]) pairUp(keyOf, fits);
    pairUp(keyOfRoute, mayNameAnother);
    // A route that was accepted as never running is also accepted as probably never running.
    pairUp(keyAsDeadRoute, ({ kind }) => kind === 'unreachable');
    // An `overtaken` entry without `covers` is in an older format, and accepts every finding in
    // which its route is overtaken.
    const ofWholeRoutes = groupBy(
      this.contents.accepted.filter(({ kind, covers }) => kind === 'overtaken' && !covers),
      keyOfRoute,
    );
    for (const finding of findings.filter((each) => !entries.has(each))) {
      const entry = ofWholeRoutes.get(keyOfRoute(finding))?.[0];
      if (entry) entries.set(finding, entry);
    }
    return entries;
  }

  private isSought({ kind, syntax }: Accepted): boolean {
    return kind !== 'syntax-change' || syntax === this.syntax;
  }

  private entryFor(finding: Finding): Accepted {
    const { kind, method, patterns } = finding;
    const syntax = kind === 'syntax-change' ? this.syntax : undefined;
    return { kind, method, patterns, syntax, covers: coversOf(finding) };
  }
}

function coversOf({ kind, keep, skips = [] }: Finding): Accepted['covers'] {
  return kind === 'order-change' || kind === 'overtaken' ? { keep, skips } : undefined;
}

function isUnchanged({ covers }: Accepted, finding: Finding): boolean {
  return JSON.stringify(covers) === JSON.stringify(coversOf(finding));
}

/**
 * A route that several layers overtake or block may be reported with only one of those layers, and
 * releases differ in which they choose. So an entry without `covers` may match by its route alone.
 */
function mayNameAnother({ covers }: Accepted, { kind, keep }: Finding): boolean {
  return covers === undefined && (keep !== undefined || kind === 'unreachable');
}

/** Skipped checks are counted, since several can have one name, such as `<anonymous>`. */
function accepts({ covers }: Accepted, { keep, skips = [] }: Finding): boolean {
  const known = covers?.skips;
  if (!Array.isArray(known)) return true;
  const count = (names: readonly string[], name: string): number =>
    names.filter((each) => each === name).length;
  return (
    (keep === undefined || covers!.keep !== undefined) &&
    skips.every((name) => count(skips, name) <= count(known, name))
  );
}

/** Writes beside the file and renames, so that a failure leaves the old text. A symbolic link stays a link. */
function replaceFile(path: string, text: string): void {
  let file = path;
  for (let links = 0; fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    if (links === MAX_LINKS) throw new Error('its symbolic links go round in a circle');
    file = resolve(fs.realpathSync(dirname(file)), fs.readlinkSync(file));
  }
  const { mode } = fs.statSync(file, { throwIfNoEntry: false }) ?? {};
  fs.writeFileSync(`${file}.${process.pid}`, text, { mode });
  fs.renameSync(`${file}.${process.pid}`, file);
}

function keyOfRoute(entry: Accepted): string {
  return keyOf({ ...entry, patterns: entry.patterns.slice(0, 1) });
}

function keyAsDeadRoute(entry: Accepted): string {
  const patterns = entry.patterns.toReversed();
  return keyOf(entry.kind === 'hidden' ? { ...entry, kind: 'unreachable', patterns } : entry);
}

function keyOf({ kind, method, patterns, syntax }: Accepted): string {
  return JSON.stringify([kind, method?.trim().toUpperCase(), patterns, syntax]);
}

function read(file: string, willWrite: boolean): Contents {
  if (!fs.existsSync(file))
    throw new UsageError(`there is no baseline ${file}. Add --accept to make it.`);
  let contents: Partial<Contents> | null;
  try {
    // Bytes that cannot be decoded would be lost in writing.
    contents = readJson(file, { isStrict: willWrite }) as Partial<Contents> | null;
  } catch (error) {
    throw new UsageError(`cannot read the baseline ${file}: ${(error as Error).message}`);
  }
  if (Number.isInteger(contents?.version) && contents!.version! > VERSION)
    throw new UsageError(
      `${file} has version ${contents!.version}, which needs a newer polaris-router`,
    );
  const accepted = contents?.version === VERSION ? contents.accepted : undefined;
  if (!Array.isArray(accepted))
    throw new UsageError(
      `${file} is no baseline: it needs "version": ${VERSION} and a list "accepted"`,
    );
  const bad = accepted.findIndex(
    (entry: Accepted | null) => typeof entry?.kind !== 'string' || !Array.isArray(entry.patterns),
  );
  if (bad >= 0) throw new UsageError(`entry ${bad + 1} of ${file} needs a "kind" and "patterns"`);
  const odd = accepted.findIndex(({ method }: Accepted) => typeof (method ?? '') !== 'string');
  if (odd >= 0)
    throw new UsageError(`entry ${odd + 1} of ${file} needs one "method", such as "GET", or none`);
  return contents as Contents;
}
