import { resolve } from 'node:path';

export const TSC = resolve('node_modules/typescript/bin/tsc');
