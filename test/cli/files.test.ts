import { join } from 'node:path';
import { readEnvFiles } from '../../src/cli/env-file';
import { readBase } from '../../src/cli/openapi-base';
import { scratchProject } from '../support/package';

const project = scratchProject();
let count = 0;
function saved(contents) {
  const name = `file-${++count}`;
  project.write({ [name]: contents });
  return join(project.folder, name);
}

const SAVED_AS = [
  ['LF', (text) => text],
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['bare CRs', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 and no BOM', (text) => Buffer.from(text, 'utf16le')],
];

describe('an env file', () => {
  function read(contents) {
    const warnings = [];
    const variables = readEnvFiles([saved(contents)], (text) => warnings.push(text));
    return [Object.fromEntries(variables), ...warnings];
  }

  test.each(SAVED_AS)('with %s', (_, save) => {
    const text = [
      'A=café',
      '   ',
      'B = two words # why',
      '\t# C=indented',
      'export D="a # b\\nc" # why',
      "E='one\\n",
      '  ',
      "F=three'",
      'G=',
      'H=`a=b`',
      'I="open',
    ].join('\n');
    expect(read(save(text))).toEqual([
      {
        A: 'café',
        B: 'two words',
        D: 'a # b\nc',
        E: 'one\\n\n  \nF=three',
        G: '',
        H: 'a=b',
        I: '"open',
      },
    ]);
  });

  test.each([
    ['secret\nA=1', { A: '1' }, 'line 1 is skipped'],
    ['A="secret\nB="2"', { A: 'secret\nB=' }, 'opens on line 1 closes on line 2'],
    [Buffer.from('\nA=secreté', 'latin1'), { A: 'secret\ufffd' }, 'line 2 has bytes that are not'],
  ])('warns of what it cannot read, and shows no value: %#', (contents, variables, problem) => {
    const result = read(contents);
    expect(result).toEqual([variables, expect.stringContaining(problem)]);
    expect(result[1]).not.toContain('secret');
  });

  project.write({
    'app.cjs': "require('express')().get('/' + process.env.A.length, () => {});",
    'nul.env': 'B=1\nA=x\0y',
    'long.env': `A=${'x'.repeat(200_000)}`,
    'huge.env': Array.from({ length: 100 }, (_, i) => `A${i}=${'x'.repeat(90_000)}`).join('\n'),
  });

  test.concurrent('may have a value of 200 kB', async () => {
    expect((await project.cli('routes app.cjs --env-file long.env')).stdout).toContain('/200000');
  });

  test.concurrent.each([
    ['nul.env', /^polaris-router: cannot read --env-file nul.env: line 2 holds a NUL.*\n$/],
    ['huge.env', /^polaris-router: .* is larger than the system allows.\n$/],
  ])('%s is refused with its cause', async (file, message) => {
    expect(await project.cli(`routes app.cjs --env-file ${file}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('--base', () => {
  const base = { info: { title: 'Café' }, servers: [{ url: '/api' }] };

  test.each(SAVED_AS)('with %s', (_, save) => {
    expect(readBase(saved(save(JSON.stringify(base, null, 2))))).toEqual(base);
  });

  test.each([
    [' \n', 'the file is empty'],
    ['{\r\n "tags": [],\r\n}', 'unexpected } at line 3, column 1. JSON allows no comma after'],
    ['{\n "tags": [{},]}', 'unexpected ] at line 2, column 14. JSON allows no comma after'],
    ['{\n // why\n}', 'unexpected / at line 2, column 2. JSON has no comments.'],
    ['{ "tags": “a” }', 'unexpected U+201C at line 1, column 11.'],
    ['servers:\n  - url: /api', 'unexpected s at line 1, column 1.'],
    ['{ "tags": [', 'breaks off at line 1, column 12.'],
    ['{} {}', 'unexpected { at line 1, column 4.'],
    [Buffer.from('{\n"é": 1 }', 'latin1'), 'line 2, column 2 is not valid for encoding utf-8'],
    ['[]', 'it must hold an object'],
    ['{ "paths": {} }', 'it has the key "paths", and may have only info, servers,'],
    ['{ "servers": ["/api"] }', '"servers" must be an array, each item an object with a url'],
    ['{ "info": { "version": 1 } }', '"info" must have a title and a version, both strings'],
  ])('names what is wrong with %j', (contents, problem) => {
    expect(() => readBase(saved(contents))).toThrow(problem);
  });
});
