import { importModule } from './load';

// The child's main module, unless the user's module runs as that.
importModule();
