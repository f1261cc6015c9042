import fc from 'fast-check';
import { Router, adopt } from 'polaris-router';
import { dispatch, versions } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { PLAIN, trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

captureWarnings();

const leaf = fc.record({
  verb: pick('get', 'get', 'get', 'post', 'all', 'use'),
  path: pick(...PLAIN),
  // The same function in several routers is what guards are inferred from.
  handlers: list(pick(0, 1, 2, 3), 1, 2),
});
const options = fc.record({
  methodNotAllowed: fc.boolean(),
  matchedOnly: pick(false, false, false, true),
});
const programs = trees(leaf, pick('/', '/a', '/b', '/c', '/:m'), options);
const request = fc.tuple(
  pick('GET', 'GET', 'GET', 'POST', 'HEAD', 'OPTIONS'),
  list(pick('/a', '/a', '/b', '/b', '/c'), 1, 3).map((segments) => segments.join('')),
);

function build(express, program) {
  const functions = [0, 1, 2, 3].map((id) => (req, res, next) => {
    req.log.push([id, req.baseUrl, req.route?.path]);
    next();
  });
  const fill = (router, { layers }) => {
    for (const { verb, path, handlers, inner } of layers) {
      if (inner) router.use(path, fill(Router(inner.options), inner));
      else
        router[verb](
          path,
          handlers.map((id) => functions[id]),
        );
    }
    return router;
  };
  return fill(adopt(express()), program);
}

test.each(versions)(
  'on %s, what a request meets does not depend on those before it',
  async (_, express) => {
    let handlersRun = 0;
    await holds(400, [programs, list(request, 12, 12)], async (program, requests) => {
      const used = build(express, program);
      const outcome = async (app, [method, url]) => {
        const { log, headers, status } = await dispatch(app, method, url);
        handlersRun += log.length;
        return [method, url, log, headers?.Allow, status];
      };
      for (const each of requests) await outcome(used, each);
      for (const each of requests.slice(0, 6))
        expect(await outcome(build(express, program), each)).toEqual(await outcome(used, each));
    });
    expect(handlersRun).toBeGreaterThan(enough(3000));
  },
);
