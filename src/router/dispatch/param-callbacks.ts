import type { Params } from '../../pattern/match/params';
import type { ParamName } from '../../pattern/tree/nodes';
import type { LayerHit } from '../registry/layer';
import type { Registry } from '../registry/registry';
import type { Next, Request, Response } from './http';
import { invoke } from './invoke';

interface Outcome {
  /** `given` is the value that the callbacks were called with, and `left` what they left in `req.params`. */
  readonly given: Params[string];
  left: Params[string];
  signal: unknown;
}

/** Runs `router.param` callbacks for one request, once for each value of a parameter. */
export class ParamCallbacks {
  private readonly outcomes = new Map<ParamName, Outcome>();

  constructor(
    private readonly registry: Registry,
    private readonly req: Request,
    private readonly res: Response,
  ) {}

  run({ pattern }: LayerHit, params: Params, done: Next): void {
    const { req } = this;
    const isInPatternOrder =
      this.registry.settings.quirks.paramsInPatternOrder || pattern.options.syntax === 'express4';
    const names = isInPatternOrder ? (pattern.whole ?? pattern).names : Object.keys(params);
    let cursor = 0;

    const nextName: Next = (signal) => {
      while (!signal && cursor < names.length) {
        const name = names[cursor++]!;
        const given = req.params![name];
        if (given === undefined || !this.registry.paramCallbacks[name]) continue;
        const earlier = this.outcomes.get(name);
        if (!earlier || !stillHolds(earlier, given)) return this.call(name, given, nextName);
        req.params![name] = earlier.left;
        signal = earlier.signal;
      }
      done(signal);
    };
    nextName();
  }

  private call(name: ParamName, given: Params[string], done: Next): void {
    const { req, res } = this;
    const callbacks = this.registry.paramCallbacks[name]!;
    const outcome: Outcome = { given, left: given, signal: undefined };
    this.outcomes.set(name, outcome);
    let cursor = 0;

    const next: Next = (signal) => {
      const callback = callbacks[cursor++];
      outcome.left = req.params![name];
      outcome.signal = signal;
      if (signal || !callback) return done(signal);
      invoke(() => callback(req, res, next, given, name), undefined, req, res, next);
    };
    next();
  }
}

/** As in Express, callbacks do not run again for the same value, nor after they have failed. */
function stillHolds({ given, signal }: Outcome, value: Params[string]): boolean {
  return given === value || (Boolean(signal) && signal !== 'route');
}
