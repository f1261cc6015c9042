// The entry point of `node -r polaris-router/register`.
import { register } from './api/register';

// In a bundle this code is in a file of another name, or has no `__filename` at all.
register(typeof __filename !== 'string' || !/register\.[jt]s$/.test(__filename));
