import { spawn } from 'node:child_process';

/** Starts a TypeScript server on a free port, and resolves once it has printed its URL. */
export function startServer(file) {
  const child = spawn(process.execPath, ['--import', 'tsx', file], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return new Promise((resolve, reject) => {
    child.once('exit', (code) => reject(new Error(`${file} exited with ${code}`)));
    child.stdout.once('data', (data) => {
      const output = String(data);
      resolve({ output, url: /http:\S+/.exec(output)[0], stop: () => child.kill() });
    });
  });
}
