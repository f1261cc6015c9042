import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { readFileSync, writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
import { answerTo } from './answers';
import { JOB_VARIABLE, OUTCOME_FD, type Job, type Outcome } from './channel';
import { load } from './load';
import { exportsRouter, subjectsIn } from './subjects';
import { linesOf } from './terminal';

const ASKS_IF_MAIN = /\brequire\.main\b|\bimport\.meta\b|\bprocess\.argv\[1\]/;

async function outcomeOf(job: Job): Promise<Outcome> {
  const { command, file, isMain } = job;
  const loaded = await load(job, exportsRouter);
  const subjects = subjectsIn(loaded, command);
  const { busyAfter, made } = loaded;
  // An entry file may set its app up only as the main module. ESM can run just once in a process.
  const mayNeedMain =
    !(isMain || busyAfter || made || subjects.isExplicit) &&
    subjects.chosen.every((subject) => subject.routes().length === 0);
  if (mayNeedMain && ASKS_IF_MAIN.test(readFileSync(file, 'utf8'))) return { kind: 'run-as-main' };
  return { kind: 'answer', answer: answerTo(job, subjects, busyAfter) };
}

/** Left running, they would hold stderr open, and whoever reads that would wait for them. */
function endChildrenOnExit(): void {
  const children: ChildProcess[] = [];
  subscribe('child_process', (message) =>
    children.push((message as { process: ChildProcess }).process),
  );
  process.on('exit', () => children.forEach((child) => child.pid && child.kill()));
}

async function main(): Promise<void> {
  const job = JSON.parse(process.env[JOB_VARIABLE]!) as Job;
  delete process.env[JOB_VARIABLE];
  endChildrenOnExit();
  const outcome = await outcomeOf(job).catch((error: unknown): Outcome => ({
    kind: 'failure',
    lines: linesOf(error),
  }));
  try {
    writeFileSync(OUTCOME_FD, serialize(outcome));
    for (const stream of [process.stdout, process.stderr])
      if (stream.writableLength > 0) await new Promise((flushed) => stream.write('', flushed));
    process.exit();
  } finally {
    // The module may have replaced `exit`, or throw as it is called.
    process.kill(process.pid, 'SIGKILL');
  }
}

void main();
