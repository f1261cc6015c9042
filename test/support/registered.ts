import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { switchExpress } from '../../src/api/register';

const OWN_FILES = /node_modules[\\/](?:express[^\\/]*|router)[\\/](?:index\.js|lib[\\/])/;
const compiled = new Map();

/** A copy of an Express package that no other test has, so that a test may patch it. Its dependencies are shared, which is much quicker. */
export function freshCopy(name) {
  const modules = new Map();
  function load(file) {
    if (!OWN_FILES.test(file)) return jest.requireActual(file);
    if (modules.has(file)) return modules.get(file).exports;
    if (!compiled.has(file)) {
      const run = new Function('module', 'exports', 'require', readFileSync(file, 'utf8'));
      compiled.set(file, { run, resolve: createRequire(file).resolve });
    }
    const { run, resolve } = compiled.get(file);
    const module = { exports: {} };
    modules.set(file, module);
    run(module, module.exports, (request) => load(resolve(request)));
    return module.exports;
  }
  return load(require.resolve(name));
}

/** A fresh copy, switched as the flag switches it. Jest loads modules itself, so the flag's hook would not see it. */
export function registered(name) {
  const express = freshCopy(name);
  switchExpress(express, dirname(require.resolve(name)));
  return express;
}
