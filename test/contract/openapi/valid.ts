import { openapi } from 'polaris-router/openapi';
import { scratchProject } from '../../support/package';

// The validator is an ES module, so it runs in a process of its own.
const SCRIPT = `
import { Validator } from '@seriousme/openapi-schema-validator';
import { readFileSync } from 'node:fs';
const validator = new Validator();
for (const document of JSON.parse(readFileSync('documents.json', 'utf8'))) {
  const text = JSON.stringify(document);
  const { valid, errors } = await validator.validate(document);
  if (!valid || validator.version !== '3.1') console.log(text, JSON.stringify(errors));
}`;

export const info = { title: 'Test', version: '1.0.0' };

export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([verb, operation]) => ({
      path,
      method: verb.toUpperCase(),
      operation,
    })),
  );
}

/** By a published validator, and by the rules of OpenAPI that its JSON Schema cannot state. */
export async function expectValid(documents) {
  for (const document of documents) {
    const operations = operationsOf(document);
    const ids = operations.flatMap(({ operation }) => operation.operationId ?? []);
    const shapes = Object.keys(document.paths).map((path) => path.replace(/\{.*?\}/g, '{}'));
    for (const list of [ids, shapes]) expect(list).toEqual([...new Set(list)]);
    for (const { path, operation } of operations) {
      const names = (operation.parameters ?? []).flatMap((each) =>
        each.in === 'path' ? each.name : [],
      );
      expect(names).toEqual([...new Set(path.match(/(?<=\{).*?(?=\})/g))]);
    }
  }
  const project = scratchProject();
  project.write({ 'documents.json': JSON.stringify(documents), 'validate.mjs': SCRIPT });
  expect(await project.node(['validate.mjs'])).toEqual({ status: 0, stdout: '', stderr: '' });
}

/** Gives a function that writes a router's document. All that it writes are validated at the end. */
export function validatedWriter() {
  const documents = [];
  afterAll(() => expectValid(documents));
  return (router, options = {}) => {
    const gaps = [];
    const document = openapi(router, { info, ...options, onGap: (gap) => gaps.push(gap) });
    documents.push(document);
    const listed = operationsOf(document).map(({ method, path }) => `${method} ${path}`);
    return { ...document, gaps, listed };
  };
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const jsonOf = ({ content }) => content['application/json'].schema;
