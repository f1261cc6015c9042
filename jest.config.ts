import type { Config } from 'jest';

const config: Config = {
  preset: 'ts-jest',
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  globalSetup: '<rootDir>/test/support/build.ts',
  globalTeardown: '<rootDir>/test/support/clean.ts',
  maxWorkers: '100%',
  maxConcurrency: 3,
  // A sandbox looks its globals up slowly, which the property tests feel.
  sandboxInjectedGlobals: [
    'Array',
    'Object',
    'Math',
    'Map',
    'Set',
    'Symbol',
    'String',
    'Number',
    'Boolean',
    'RegExp',
    'Int32Array',
    'WeakMap',
    'Promise',
  ],
  testTimeout: 120_000 * Math.max(1, Number(process.env.FUZZ ?? 1)),
  moduleNameMapper: {
    '^polaris-router$': '<rootDir>/src/index.ts',
    '^polaris-router/(.*)$': '<rootDir>/src/$1.ts',
  },
};

export default config;
