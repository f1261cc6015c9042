#!/usr/bin/env node
import { readCommand } from './command';
import { report } from './report';
import { linesOf, tell } from './terminal';

// A preload from NODE_OPTIONS may have work pending, so exit once the text is out.
const exit = (): never => process.exit();

async function main(): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', exit);
  try {
    const { text, exitCode = 0 } = await report(readCommand(process.argv.slice(2)));
    process.exitCode = exitCode;
    await new Promise((flushed) => process.stdout.write(`${text}\n`, flushed));
  } catch (error) {
    process.exitCode = 2;
    tell(linesOf(error));
  }
  process.stderr.write('', exit);
}

void main();
