import { resolve } from 'node:path';

/** TypeScript 7, which is much quicker. `TYPESCRIPT=typescript` picks the 6 that builds releases. */
export const TSC = resolve('node_modules', process.env.TYPESCRIPT ?? 'typescript7', 'bin/tsc');
