import { MAX_PATH_LENGTH } from '../order/address';
import { placeOf } from '../order/itinerary';
import { answerMethodNotAllowed, answerOptions, methodNotAllowedError } from './answers';
import { httpError, type Next } from './http';
import { passOn } from './invoke';
import { luggageOf, methodsToOffer, methodsToRefuseWith } from './luggage';
import type { Pass } from './pass';
import { setScope } from './trail';

// How a request's stay in a router ends.

/** No layer is left, or none for now. */
export function finish(pass: Pass, error: unknown): void {
  const { path, place, registry } = pass;
  if (path !== undefined && path.length > MAX_PATH_LENGTH) leave(pass, error || tooLong());
  else if (error || !registry.settings.methodNotAllowed || place?.ranker) leave(pass, error);
  else conclude(pass, () => leave(pass, error));
}

/** Gives the router's own answer, if one is due. */
export function conclude(pass: Pass, otherwise: Next): void {
  const { req, res, registry, next } = pass;
  const place = placeOf(pass);
  if (place.ranker && methodsToOffer(place).length > 0) return offerMethods(pass, next);
  const methods = res.headersSent ? [] : methodsToRefuseWith(place, req.method);
  if (methods.length === 0) return otherwise();
  if (registry.settings.methodNotAllowed !== 'error') return answerMethodNotAllowed(res, methods);
  // No layer has raised it, so it is also for the error handlers before the last middleware.
  place.current = place.history?.floor ?? -1;
  next(methodNotAllowedError(methods));
}

export function leave(pass: Pass, error: unknown): void {
  const { req, place, outerParams } = pass;
  if (!error && place && !place.ranker && methodsToOffer(place).length > 0)
    return offerMethods(pass, (thrown) => leave(pass, thrown));
  if (place?.ranker) luggageOf(place).pause = { baseUrl: req.baseUrl, outerParams };
  req.baseUrl = pass.outerBaseUrl;
  req.next = pass.outerNext;
  req.params = outerParams;
  setScope(req, pass.outer);
  passOn(error, pass.done);
}

function offerMethods({ place, res }: Pass, onError: Next): void {
  const { root } = place!;
  try {
    answerOptions(res, methodsToOffer(root), root.registry.settings.quirks);
  } catch (thrown) {
    onError(thrown);
  }
}

function tooLong(): Error {
  return httpError(new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`), 414);
}
