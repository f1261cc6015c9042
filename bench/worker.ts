import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';

type Reply = { value: unknown } | { error: string };

interface Launch {
  readonly execPath?: string;
  /** Whether the process starts with `-r polaris-router/register`. */
  readonly hasFlag?: boolean;
}

const FLAG = ['-r', join(__dirname, '../dist/register.js')];

/** A contender's own process. The first `ask` sets it up, and each later one runs a round. */
export class Worker {
  private readonly child: ChildProcess;

  constructor(name: string, { execPath = process.execPath, hasFlag }: Launch = {}) {
    const execArgv = [...process.execArgv, '--expose-gc', ...(hasFlag ? FLAG : [])];
    this.child = fork(join(__dirname, 'workers', `${name}.ts`), {
      execArgv,
      execPath,
      // Another version of Node may not read the binary messages of this version.
      serialization: execPath === process.execPath ? 'advanced' : 'json',
    });
  }

  ask<Value>(message: object): Promise<Value> {
    return new Promise((resolve, reject) => {
      const onExit = (code: number): void => reject(new Error(`the worker exited with ${code}`));
      this.child.once('exit', onExit).once('message', (reply: Reply) => {
        this.child.off('exit', onExit);
        if ('error' in reply) reject(new Error(reply.error));
        else resolve(reply.value as Value);
      });
      this.child.send(message);
    });
  }

  stop(): void {
    this.child.kill();
  }
}

/** Runs one job in a new process. */
export async function once<Value>(name: string, job: object): Promise<Value> {
  const worker = new Worker(name);
  try {
    return await worker.ask<Value>(job);
  } finally {
    worker.stop();
  }
}

/** In a worker, answers each `ask` with what `handle` returns. */
export function answer<Message>(handle: (message: Message) => unknown): void {
  process.on('disconnect', () => process.exit());
  process.on('message', async (message: Message) => {
    try {
      process.send!({ value: await handle(message) });
    } catch (error) {
      process.send!({
        error: error instanceof Error ? error.message || error.constructor.name : String(error),
      });
    }
  });
}

export function heapAfterGc(): number {
  for (let i = 0; i < 3; i++) gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
