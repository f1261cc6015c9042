// Compiled, never run. What must not compile is marked as an expected error.
/* eslint-disable @typescript-eslint/no-unused-expressions, @typescript-eslint/no-unused-vars */
import cors from 'cors';
import express from 'express';
import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import { createServer } from 'node:http';
import { PathTemplate, Router, compile, match, routePattern, type ParamsOf } from 'polaris-router';
import { adopt, guard, named, routerOf } from 'polaris-router';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(...proof: Same<A, B> extends true ? [] : [never]): void;
declare const plain: RequestHandler;
declare const onError: ErrorRequestHandler;
declare const unknownPath: string;

same<ParamsOf<'/u/:id/:tab?'>, { id: string; tab?: string }>();
same<ParamsOf<'/*rest'>, { rest: string[] }>();
same<ParamsOf<'/{*rest}'>, { rest?: string[] }>();
same<ParamsOf<'/:from-:to.:ext?'>, { from: string; to: string; ext?: string }>();
same<ParamsOf<'/:a+/:b*'>, { a: string; b?: string }>();
same<ParamsOf<'/:id((?:a|[)])*)/:"user id"'>, { id: string; 'user id': string }>();
same<ParamsOf<'/u{/:id}/x\\:undo/a:'>, { id?: string }>();
same<ParamsOf<'/*/(.*)/(a|b)?/[a-z]*'>, { 0: string; 1: string; 2?: string }>();
same<ParamsOf<'/ab*cd/\\d*'>, { 0: string }>();
same<ParamsOf<'/(?<year>\\d+)(?:/:month)?'>, { year: string; month?: string }>();
same<ParamsOf<'/a/:x|/b/:y'>, { x?: string; y?: string }>();
same<ParamsOf<'/:naïve$'>, { naïve: string }>();
same<ParamsOf<'/reports/:year?.csv'>, { year?: string }>();
same<ParamsOf<'/api{*splat}'>, { splat?: string[] }>();
same<ParamsOf<'/shelf{/:book}?/{dark-}?logo'>, { book?: string }>();
same<ParamsOf<'/a{/:b}+/c{-:d(\\d+)}*'>, { b: string; d?: string }>();
same<ParamsOf<'/a{/b}*'>, { 0: string }>();
same<ParamsOf<'/a{/:b/:c}*'>, { b?: string; c?: string; 0: string }>();
same<ParamsOf<'/:name(\\p{L}+)/\\p{Lu}*/(\\P{L}*)'>, { name: string; 0: string }>();
same<ParamsOf<'https://example.com:8443/:id'>, { id: string }>();
same<ParamsOf<'https://:host:8080/:0'>, { host: string; 0: string }>();
same<ParamsOf<'http://[::1]:80/:a|http://localhost{:81}/:b'>, { a?: string; b?: string }>();
same<ParamsOf<'localhost:3000/at/12:30'>, { 30: string }>();
same<ParamsOf<'/:name*', 'express4'>['name' | 0], string>();
same<ParamsOf<'/:id(\\d+)/:tab?', 'express4'>, { id: string; tab?: string }>();
same<ParamsOf<'/a*b{.:$c}', 'express5'>, { b: string[]; $c?: string }>();
same<ParamsOf<`/u/${string}`>, Record<string, string | string[]>>();
// @ts-expect-error the check itself can fail
same<ParamsOf<'/:id'>, { id?: string }>();

const router = Router();
router.get('/u/:id/:tab?', (req) => same<typeof req.params, { id: string; tab?: string }>());
router.get('/*rest', plain, (req) => req.params.rest.join('/'));
router.post('/:id', express.json(), cors(), plain, (req, res) =>
  res.json([req.body.name, req.params.id.trim()]),
);
router.get('/:id', [plain, cors()], [(req) => req.params.id.trim()]);
router.get('/:id', (req: Request, res: Response) => res.send(routePattern(req)));
router.get('/:id', (req) => req.params.id.trim(), onError);
router.get(
  '/:id',
  (req) => req.params.id.trim(),
  (error: Error, req: Request, res: Response, next: NextFunction) => next(error),
);
router.use((error: Error, req: Request, res: Response, next: NextFunction) => next(error));
router
  .use(onError)
  .use(plain, cors())
  .use('/a', onError)
  .use((req, res, next) => next());
router.use('/:org', (req) => req.params.org.trim());
router.use('/a', express.Router(), Router()).use('/b', express());
router
  .route('/:id')
  .get(plain, (req) => req.params.id.trim())
  .post((req) => req.params.id.trim());
router.get(/x/, (req) => req.params.anything).get(['/a', /b/], (req) => req.params.anything);
router.get(unknownPath, (req) => req.params.anything);
router.get<{ id: string }, { ok: boolean }>(unknownPath, (req, res) =>
  res.json({ ok: req.params.id === '' }),
);
router.param('id', (req, res, next) => next());

declare const validated: RequestHandler<Request['params'], unknown, { name: string }>;
router.post('/:id', validated, (req) => same<typeof req.body, { name: string }>());

// @ts-expect-error misspelt
router.get('/:id', (req) => req.params.idd);
// @ts-expect-error misspelt, behind plain middleware
router.get('/:id', plain, express.json(), [cors()], (req) => req.params.idd);
// @ts-expect-error misspelt, ahead of an error handler
router.get('/:id', (req) => req.params.idd, onError);
const chained = router.use(plain).get('/a', plain);
// @ts-expect-error misspelt, in a chain
chained.put('/:id', (req) => req.params.idd);
const route = router.route('/:id').get(plain);
// @ts-expect-error misspelt, on a route
route.post(plain, (req) => req.params.idd);
// @ts-expect-error may be missing
router.get('/:tab?', (req) => req.params.tab.trim());
// @ts-expect-error an array
router.get('/*rest', (req) => req.params.rest.trim());
// @ts-expect-error no handler
router.get('/a', 'text');
// @ts-expect-error no such syntax
Router({ syntax: 'express3' });

Router({ syntax: 'express4' }).get(
  '/:name*',
  (req) => req.params.name.trim() + req.params[0].trim(),
);
// @ts-expect-error Express 4 has no named wildcards
Router({ syntax: 'express4' }).get('/*rest', (req) => req.params.rest);
new Router({ syntax: 'express5' }).get('/a{/:b}', (req) =>
  same<typeof req.params, { b?: string }>(),
);

const child = Router<{ tenant: string }>({ mergeParams: true });
child.get('/:id', plain, (req) => same<typeof req.params, { tenant: string; id: string }>());
Router<{ tenant: string }, 'express5'>({ syntax: 'express5', mergeParams: true }).get('/', (req) =>
  req.params.tenant.trim(),
);

router.get('/:id', named('it'), guard(plain), (req) => same<typeof req.params, { id: string }>());
router.post(
  '/:id',
  guard((req, res, next) => next(req.params.id)),
);
// @ts-expect-error misspelt, behind a name and a guard
router.get('/:id', named('it'), guard(plain), (req) => req.params.idd);
// @ts-expect-error no request handler
guard(onError);
router.url('it', { id: 7 }, { query: { a: [1, 'b'] } }).trim();
router.get('/*rest', (req) => router.url('it', req.params, { req }));
const adopted = adopt(express(), { instrument: false, methodNotAllowed: 'error' });
same<typeof adopted, express.Express>();
adopted.get('/:id', named('it'), guard(plain), (req) => req.params.id);
routerOf(adopted).check();
Router({ instrument: express, acrossMounts: true, inferGuards: true, matchedOnly: true });
// @ts-expect-error no app
adopt(router);

export const asExpress: express.Router[] = [router, child, Router({ syntax: 'express4' })];
export const asOurs: Router[] = [
  Router(),
  child,
  Router({ syntax: 'express4', order: 'registration' }),
];
express().use(router).use('/t/:tenant', child);
createServer((req, res) => router(req, res, () => res.end()));
router.find('GET', '/')?.params.id;

compile('/u/:id/:tab?')({ id: 1 });
compile('/:rest+')({ rest: ['a', 1] });
compile('/a{/:b}+')({ b: ['c', 'd'] });
compile('/:rest+', { keepSlashes: true })({ rest: 'a/b' });
compile('/:a', { encode: (value, key) => `${key.name}-${value}` })({ a: 1 });
match('/:a', { decode: (value, key) => (key.repeat ? value : decodeURIComponent(value)) });
compile('/:tab?')();
compile(unknownPath)({ anything: 1 });
// @ts-expect-error missing
compile('/u/:id')({});
// @ts-expect-error misspelt
compile('/u/:id/:tab?')({ id: 1, tap: 'a' });
// @ts-expect-error no repeat
compile('/u/:id')({ id: ['a'] });

const found = match('/a/*rest', { syntax: 'express5' })('/a/b');
if (found) same<typeof found.params, { rest: string[] }>();
const loose = match(/a/)('/a');
if (loose) loose.params.anything;

const template = new PathTemplate('https://:host/:path*');
same<ReturnType<typeof template.extract>, { host: string; path?: string } | null>();
// @ts-expect-error misspelt
template.expand({ hots: 'a' });
