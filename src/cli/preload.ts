import { isMainThread } from 'node:worker_threads';
import { JOB_VARIABLE } from './channel';

// Node runs this before any `--import`, and again in the module's own workers and forks.
if (isMainThread && process.env[JOB_VARIABLE]) module.require('./child');
