import { existsSync, renameSync, writeFileSync } from 'node:fs';
import type { Finding } from '../check/finding';
import { UsageError } from './command';
import { formatJson } from './format';
import { readText } from './text-file';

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
    willWrite: boolean,
  ) {
    this.contents =
      willWrite && !existsSync(file) ? { version: VERSION, accepted: [] } : read(file, willWrite);
  }

  /**
   * Each entry accepts one finding, so that a second of the same kind is new. An entry is stale if it
   * accepts none, although this run looked for its kind.
   */
  sift(findings: readonly Finding[]): { fresh: Finding[]; stale: Accepted[] } {
    const unused = new Map<string, Accepted[]>();
    for (const entry of this.contents.accepted)
      unused.set(keyOf(entry), [...(unused.get(keyOf(entry)) ?? []), entry]);
    const fresh = findings.filter((finding) => !unused.get(keyOf(this.entryFor(finding)))?.shift());
    const stale = [...unused.values()]
      .flat()
      .filter(({ kind, syntax }) => kind !== 'syntax-change' || syntax === this.syntax);
    return { fresh, stale };
  }

  /** Adds the fresh findings, and drops the stale entries. */
  accept(findings: readonly Finding[]): void {
    const { fresh, stale } = this.sift(findings);
    const dropped = new Set(stale);
    const accepted = [
      ...this.contents.accepted.filter((entry) => !dropped.has(entry)),
      ...fresh.map((finding) => this.entryFor(finding)),
    ];
    const text = `${formatJson({ ...this.contents, accepted })}\n`;
    try {
      writeFileSync(`${this.file}.${process.pid}`, text);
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
  return JSON.stringify([kind, method?.trim().toUpperCase(), patterns, syntax]);
}

function read(file: string, willWrite: boolean): Contents {
  if (!existsSync(file))
    throw new UsageError(`there is no baseline ${file}. Add --accept to make it.`);
  let contents: Partial<Contents> | null;
  try {
    // Bytes that cannot be decoded would be lost in writing.
    contents = JSON.parse(readText(file, { isStrict: willWrite })) as Partial<Contents> | null;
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
