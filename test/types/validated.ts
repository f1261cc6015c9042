// Compiled, never run. What must not compile is marked as an expected error.
/* eslint-disable @typescript-eslint/no-unused-vars */
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import cors from 'cors';
import express from 'express';
import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import { Router, adopt, guard, named } from 'polaris-router';
import { validate, type ValidationError } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(...proof: Same<A, B> extends true ? [] : [never]): void;
declare const plain: RequestHandler;
declare const several: RequestHandler[];
declare const onError: ErrorRequestHandler;
declare const ownTypes: RequestHandler<{ other: string }, string, { a: 1 }, { page: number }>;
// eslint-disable-next-line @typescript-eslint/no-explicit-any
declare const untyped: any;

const Id = z.object({ id: z.coerce.number() });
const Paging = v.object({ page: v.pipe(v.string(), v.transform(Number)) });
export const input = validate({ params: Id });
export const router = Router();

router.get('/:id', validate({ params: Id, query: Paging }), (req, res) => {
  same<typeof req.valid, { params: { id: number }; query: { page: number } }>();
  same<typeof req.params, { id: string }>();
  res.json(req.query.anything);
});
router.post(
  '/:id/*rest',
  named('it'),
  express.json(),
  [cors(), plain],
  validate({ body: z.object({ name: z.string() }) }),
  guard(plain),
  (req, res, next) => next(req.valid.body.name.trim()),
  untyped,
  ownTypes,
  input,
  async (req) => {
    same<typeof req.valid, { body: { name: string }; params: { id: number } }>();
    req.params.rest.join('/');
  },
  onError,
);
router.get(
  '/:id',
  (req, res, next) => {
    // @ts-expect-error nothing is validated yet
    next(req.valid);
  },
  input,
  (req) => req.valid.params.id.toFixed(),
  (error: ValidationError, req: Request, res: Response, next: NextFunction) =>
    res.status(error.status).json(error.issues[0].path),
);
router.get('/:id', [plain, input], (req) => req.valid.params.id.toFixed());
router.get('/:id', input, [plain, (req) => req.valid.params.id.toFixed()]);
router.get('/:id', ...several, input, (req) => req.valid.params.id.toFixed());
router.get('/:id', input, ...several, (req) => req.valid.params.id.toFixed());
router.get(/(?<id>\d+)/, input, (req) => req.valid.params.id.toFixed() + req.params.anything);
router.get(['/a/:id', '/b/:id'], input, (req) => req.valid.params.id.toFixed());
router.use('/:id', input, (req) => req.valid.params.id.toFixed());
router.use(input, (req) => req.valid.params.id.toFixed());
router.use(input).all('/:id', guard(input));
export const route = router
  .route('/:id')
  .get(plain, input, (req) => req.valid.params.id.toFixed() + req.params.id.trim());
Router<{ org: string }>({ mergeParams: true }).get('/:id', input, (req) =>
  same<typeof req.params, { org: string; id: string }>(),
);

router.get(
  '/',
  validate({ query: z.object({ a: z.string(), b: z.string() }), body: z.string() }),
  validate({ query: z.object({ b: z.number() }), body: z.array(z.number()) }),
  (req) => same<typeof req.valid, { query: { a: string; b: number }; body: number[] }>(),
);

declare const wantsNumber: (req: Request & { valid: { params: { id: number } } }) => void;
router.get('/:id', input, wantsNumber);

// @ts-expect-error misspelt
router.get('/:id', input, (req) => req.valid.params.idd);
// @ts-expect-error misspelt, beside validate
router.get('/:id', input, plain, (req) => req.params.idd);
// @ts-expect-error that part is not validated
router.get('/:id', input, (req) => req.valid.body);
// @ts-expect-error nothing is validated
router.get('/:id', plain, untyped, (req) => req.valid);
// @ts-expect-error no path
router.get(input, plain);
// @ts-expect-error no handler
router.get('/:id', input, 'text');
// @ts-expect-error no such part
validate({ params: Id, cookie: Id });
// @ts-expect-error no schema
validate({ body: { name: 'string' } });

for (const app of [express(), adopt(express()), express.Router()])
  app.use('/:id', input, (req, res) => void res.json(input.read(req).params.id.toFixed()));
express().get('/:id', input, (req) => void req.params.id.trim());
router.get<{ id: string }>('/:id', input, (req) => input.read(req).params.id.toFixed());
export const { read } = input;

declare const bySpecification: StandardSchemaV1<string, Date> & StandardJSONSchemaV1<string, Date>;
router.post('/', validate({ body: bySpecification }), (req) => same<typeof req.valid.body, Date>());
