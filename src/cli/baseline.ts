import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { Finding } from '../inspect/finding';
import { printable } from '../text/printable';
import { UsageError } from './command';

const VERSION = 1;

/** It has no line number, so that it outlasts edits around the route. A team may add fields of its own. */
type Accepted = Pick<Finding, 'kind' | 'method' | 'patterns'> & { syntax?: string | undefined };

interface Contents {
  readonly version: number;
  readonly accepted: readonly Accepted[];
}

/** A file of the findings that a team has accepted. */
export class Baseline {
  private readonly contents: Contents;

  constructor(
    private readonly file: string,
    /** That of `--syntax`, which an entry of its kind holds for. */
    private readonly syntax: string | undefined,
    mayBeNew: boolean,
  ) {
    this.contents = mayBeNew && !existsSync(file) ? { version: VERSION, accepted: [] } : read(file);
  }

  /** Each entry accepts one finding, so that a second of the same kind is new. */
  sift(findings: readonly Finding[]): { fresh: Finding[]; used: Accepted[] } {
    const unused = new Map<string, Accepted[]>();
    for (const entry of this.contents.accepted)
      unused.set(keyOf(entry), [...(unused.get(keyOf(entry)) ?? []), entry]);
    const fresh: Finding[] = [];
    const used: Accepted[] = [];
    for (const finding of findings) {
      const entry = unused.get(keyOf(this.entryFor(finding)))?.shift();
      if (entry) used.push(entry);
      else fresh.push(finding);
    }
    return { fresh, used };
  }

  /** Drops the entries that no longer apply, but for those that this run did not look for. */
  accept(findings: readonly Finding[]): void {
    const { fresh, used } = this.sift(findings);
    const stays = new Set(used);
    const accepted = [
      ...this.contents.accepted.filter(
        (entry) =>
          stays.has(entry) || (entry.kind === 'syntax-change' && entry.syntax !== this.syntax),
      ),
      ...fresh.map((finding) => this.entryFor(finding)),
    ];
    const lines = JSON.stringify({ ...this.contents, accepted }, null, 2).split('\n');
    try {
      writeFileSync(`${this.file}.${process.pid}`, `${lines.map(printable).join('\n')}\n`);
      renameSync(`${this.file}.${process.pid}`, this.file);
    } catch (error) {
      throw new UsageError(`cannot write ${this.file}: ${(error as Error).message}`);
    }
  }

  private entryFor({ kind, method, patterns }: Finding): Accepted {
    return { kind, method, patterns, syntax: kind === 'syntax-change' ? this.syntax : undefined };
  }
}

function keyOf({ kind, method, patterns, syntax }: Accepted): string {
  return JSON.stringify([kind, method, patterns, syntax]);
}

function read(file: string): Contents {
  if (!existsSync(file))
    throw new UsageError(`there is no baseline ${file}. Add --accept to make it.`);
  let contents: Partial<Contents> | null;
  try {
    const bytes = readFileSync(file);
    // Windows tools save with a byte-order mark, some of them as UTF-16.
    const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
    contents = JSON.parse(text) as Partial<Contents> | null;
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
  return contents as Contents;
}
