import type { IncomingMessage } from 'node:http';
import { parse as parseCookies } from 'cookie';
import { validateDecoding, type Notation } from './decode';
import { isPlainObject } from './json';
import type { Part } from './schemas';
import { shapeOf } from './shape';
import { respellFields, respellHeaders, withNumericKeys } from './spelling';
import {
  andThen,
  attempt,
  type Eventually,
  type StandardResult,
  type StandardSchema,
} from './standard-schema';
import { filesOf, uploadsOf, type Uploaded } from './uploads';

export type Input = IncomingMessage &
  Uploaded & { [P in Exclude<Part, 'headers' | 'form'>]?: unknown };

/** What a schema has said about a part, and what it was given. */
export interface PartVerdict {
  readonly part: Part;
  readonly input: unknown;
  readonly result: StandardResult;
}

const NOTATIONS: Record<Part, Notation> = {
  params: 'commas',
  query: 'fields',
  headers: 'commas',
  cookies: 'commas',
  body: 'json',
  form: 'fields',
};

/** If the stack overflows on input that is flatter than this, the fault is the schema's own. */
const DEEP = 100;

export function checkPart(req: Input, part: Part, schema: StandardSchema): Eventually<PartVerdict> {
  const verdict = andThen(readPart(req, part, schema), (input) => judge(part, schema, input));
  if (part !== 'body' && part !== 'form') return verdict;
  // Express 4's parsers put `{}` where Express 5 leaves the body undefined.
  return andThen(verdict, (first) =>
    first.result.issues && isEmptyObject(first.input) && !hasBody(req)
      ? judge(part, schema, undefined)
      : first,
  );
}

function readPart(req: Input, part: Part, schema: StandardSchema): Eventually<unknown> {
  switch (part) {
    case 'query': {
      const shape = shapeOf(schema);
      return respellFields(withNumericKeys(req.query, shape, req.url), shape);
    }
    case 'headers':
      return respellHeaders(req.headers, shapeOf(schema));
    case 'cookies':
      return req.cookies ?? parseCookies(req.headers.cookie ?? '');
    case 'form': {
      const shape = shapeOf(schema);
      if (uploadsOf(req).length === 0) return respellFields(req.body, shape);
      return filesOf(req, shape).then((files) =>
        respellFields({ ...(req.body as object), ...files }, shape),
      );
    }
    default:
      return req[part];
  }
}

function judge(part: Part, schema: StandardSchema, input: unknown): Eventually<PartVerdict> {
  const result = attempt<StandardResult>(
    () => validateDecoding(schema, input, NOTATIONS[part]),
    (thrown) => {
      if ((thrown as Error | undefined)?.name !== 'RangeError' || !isDeep(input)) throw thrown;
      return { issues: [{ message: 'The value is nested too deeply to be checked' }] };
    },
  );
  return andThen(result, (settled) => ({ part, input, result: settled }));
}

function isDeep(input: unknown): boolean {
  let level = new Set([input]);
  for (let depth = 0; depth < DEEP && level.size > 0; depth++) {
    const parents = [...level].filter((each) => Array.isArray(each) || isPlainObject(each));
    level = new Set(parents.flatMap((parent) => Object.values(parent) as unknown[]));
  }
  return level.size > 0;
}

function isEmptyObject(value: unknown): boolean {
  return isPlainObject(value) && Object.keys(value).length === 0;
}

function hasBody({ headers }: Input): boolean {
  return headers?.['transfer-encoding'] !== undefined || Number(headers?.['content-length']) > 0;
}
