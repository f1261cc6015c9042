import { GUARDS, type Handler } from '../../router/registry/handler';
import type { Layer } from '../../router/registry/layer';
import { handlersFor } from '../../router/registry/route';
import { VALIDATES, type Schemas } from '../validate/schemas';

type Wrapped = Handler & { [VALIDATES]?: Schemas; [GUARDS]?: Handler; __original?: Handler };

/** The schemas of each `validate` that a layer runs for a method. */
export function validatorsOf({ route, untraced }: Layer, method: string): Schemas[] {
  const handlers = route ? handlersFor(route, method).map(({ handle }) => handle) : [untraced];
  return handlers.flatMap((handle) => schemasOf(handle) ?? []);
}

/** Through `guard()` and the wrappers of tracers. */
function schemasOf(handle: Wrapped): Schemas | undefined {
  const inner = handle[GUARDS] ?? handle.__original;
  return handle[VALIDATES] ?? (inner && schemasOf(inner));
}
