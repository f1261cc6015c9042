// Compiled, never run. What must not compile is marked as an expected error.
import express from 'express';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import Joi from 'joi';
import { Router, adopt, named } from 'polaris-router';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { contract, plainController, row, showUser } from './controllers';

declare const auth: RequestHandler;
declare const shared: RequestHandler[];
declare const anyStatus: number;
declare function helper(req: Request, res: Response): void;
declare function asyncHandler<Req, Res>(
  handler: (req: Req, res: Res, next: NextFunction) => Promise<unknown>,
): (req: Req, res: Res, next: NextFunction) => void;
declare function plainAsyncHandler(handler: RequestHandler): RequestHandler;

for (const app of [express(), adopt(express())])
  app.get('/:id', auth, shared, showUser).use(showUser);
express.Router().get('/:id', showUser).route('/:id').put(auth, showUser);
express().get('/:id', contract, plainController);
Router().get('/:id', named('a'), shared, showUser).use(showUser).route('/:id').put(auth, showUser);
Router().get('/:id', validate({}), ...showUser);

contract.handle(plainController);
contract.handle(plainAsyncHandler(plainController));
contract.handle((req, res, next) => {
  helper(req, res);
  res.set('a', 'b').status(200).cookie('a', 'b').send(row);
  res.status(204).end();
  res.status(204).send();
  res.status(204).json();
  res.sendStatus(204);
  res.status(409).json('anything');
  res.status(anyStatus).json('anything');
  res.type('csv').send('text');
  // @ts-expect-error a field of the wrong type
  res.json({ ...row, id: 'x' });
  // @ts-expect-error no body
  res.json();
  // @ts-expect-error the body of another status
  res.json({ title: '' });
  // @ts-expect-error the same, further down a chain
  res.status(404).set('a', 'b').json(row);
  // @ts-expect-error through send
  res.send({ id: 1 });
  // @ts-expect-error through jsonp
  res.jsonp({ id: 1 });
  // @ts-expect-error a success that is not declared
  res.status(201).json(row);
  // @ts-expect-error a status with no body
  res.status(204).json(row);
  // @ts-expect-error that part is not validated
  next(req.valid.body);
});
contract.handle(
  asyncHandler(async (req, res) => {
    res.json({ ...row, id: req.valid.params.id });
    // @ts-expect-error inside a wrapper too
    res.json({});
  }),
);
// @ts-expect-error no handler
contract.handle([plainController]);

const created = validate({ responses: { '201': v.object({ n: v.number() }) } });
Router().post('/:id', auth, contract, created, (req, res) => {
  res.status(201).json({ n: req.valid.params.id });
  // @ts-expect-error the second contract
  res.status(201).json(row);
  // @ts-expect-error the first contract
  res.json({});
  return res.json(row);
});
// @ts-expect-error the status is 200 until it is set
created.handle((req, res) => res.json({ n: 1 }));

validate({ cookies: z.object({ n: z.number() }), form: z.object({ file: z.file() }) }).handle(
  (req, res) => res.json(req.valid.cookies.n + req.valid.form.file.size),
);
validate({ body: Joi.object<{ name: string }>() }).handle((req, res) => {
  res.json(req.valid.body?.name.trim());
  // @ts-expect-error Joi lets a request without a body pass
  res.json(req.valid.body.name);
});

// @ts-expect-error no schema
validate({ responses: { 200: { description: 'OK' } } });
