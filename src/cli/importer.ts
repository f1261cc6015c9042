import { importModule } from './load';

// The main module of the child process, unless the user's module is itself run as the main module.
importModule();
