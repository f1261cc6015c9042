import { basename, dirname, join, parse, resolve } from 'node:path';
import { checkOptions } from '../contract/openapi/fields';
import { isObject } from '../contract/validate/json';
import type { OpenApiOptions } from '../contract/openapi/types';
import { UsageError } from './command';
import { readJson } from './text-file';

// The parts of the OpenAPI document that do not come from the routes.

const BASE_KEYS = ['info', 'servers', 'security', 'tags', 'components', 'inputSuffix'] as const;

/** The contents of `--base`. Its `info` may be partial, since package.json gives the rest. */
export type OpenApiBase = Partial<Pick<OpenApiOptions, (typeof BASE_KEYS)[number]>>;

export function readBase(file: string): OpenApiBase {
  try {
    const base = readJson(file);
    if (!isObject(base))
      throw new Error('it must hold an object, such as { "servers": [{ "url": "/api" }] }');
    const unknown = Object.keys(base).find(
      (key) => !(BASE_KEYS as readonly string[]).includes(key),
    );
    if (unknown !== undefined)
      throw new Error(`it has the key "${unknown}", and may have only ${BASE_KEYS.join(', ')}`);
    const { info = {} } = base;
    checkOptions({ ...base, info: isObject(info) && { title: '', version: '', ...info } });
    return base;
  } catch (error) {
    const problem = (error as Error).message.replace(/^option (\w+)/, '"$1"');
    throw new UsageError(`cannot use --base ${file}: ${problem}`);
  }
}

/**
 * OpenAPI's `info`, from the nearest package.json above a module's file. One that has neither a name
 * nor a version, such as the `{ "type": "module" }` of a build folder, is passed over.
 */
export function packageInfo(file: string, warn: (problem: string) => void): OpenApiOptions['info'] {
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
    const fields = readJson(manifest, { isStrict: false }) as object;
    return Object.fromEntries(
      Object.entries(fields).filter(([, value]) => typeof value === 'string' && value !== ''),
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') warn(`${manifest} cannot be read, so info is not from it: ${message}`);
    return {};
  }
}
