import { basename, dirname, join, parse, resolve } from 'node:path';
import { readText } from './text-file';

export type PackageInfo = { title: string; version: string; description?: string };

/**
 * OpenAPI's `info`, from the nearest package.json above a module's file. One that has neither a name
 * nor a version, such as the `{ "type": "module" }` of a build folder, is passed over.
 */
export function packageInfo(file: string, warn: (problem: string) => void): PackageInfo {
  for (let folder = dirname(resolve(file)); ; folder = dirname(folder)) {
    const { name, version, description } = textFieldsOf(join(folder, 'package.json'), warn);
    if (name ?? version) {
      const info = { title: name ?? basename(folder), version: version ?? '0.0.0' };
      return description ? { ...info, description } : info;
    }
    if (folder === dirname(folder)) return { title: parse(file).name, version: '0.0.0' };
  }
}

function textFieldsOf(
  manifest: string,
  warn: (problem: string) => void,
): Partial<Record<string, string>> {
  try {
    const fields = JSON.parse(readText(manifest)) as object;
    return Object.fromEntries(
      Object.entries(fields).filter(([, value]) => typeof value === 'string' && value !== ''),
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') warn(`${manifest} cannot be read, so info is not from it: ${message}`);
    return {};
  }
}
