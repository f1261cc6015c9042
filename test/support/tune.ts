import { setFlagsFromString } from 'node:v8';

// Each test file loads the code anew, so in a short run the optimiser costs more than it saves.
if (process.env.FUZZ === undefined) setFlagsFromString('--no-opt');

// Jest asks for 100 frames, and `expect` takes a trace at every call.
Error.stackTraceLimit = 12;
