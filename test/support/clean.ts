import { rmSync } from 'node:fs';

export default function clean() {
  rmSync(process.env.POLARIS_TEST_TEMP, { recursive: true });
}
