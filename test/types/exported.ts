// Every kind of value that the package makes, exported without an annotation. Declarations must be emitted.
import express from 'express';
import {
  PathTemplate,
  PatternError,
  Router,
  adopt,
  compile,
  guard,
  match,
  named,
  parse,
} from 'polaris-router';
import {
  pathToRegexp,
  routePattern,
  routerOf,
  tokensToFunction,
  tokensToRegexp,
} from 'polaris-router';
import { openapi, operation } from 'polaris-router/openapi';
import * as path from 'polaris-router/path';
import { validate } from 'polaris-router/validate';

declare const text: string;

export const router = Router();
export const made = new Router({ syntax: 'express4' });
export const merging = Router<{ tenant: string }>({ mergeParams: true });
export const chained = Router().get('/:id', (req, res) => void res.json(req.params));
export const route = router.route('/:id/*rest');
export const extended = route.get((req, res) => void res.json(req.params));
export const looseRoute = router.route(text);
export const alone = new Router.Route('/');
export const app = adopt(express());
export const ofApp = routerOf(app);
export const guarded = guard((req, res, next) => next(req.params.id));
export const name = named('a');
export const found = router.find('GET', '/');
export const foundParams = found?.params;
export const table = router.routes();
export const listed = router.listRoutes();
export const steps = router.explain('GET', '/');
export const stepParams = steps[0].params;
export const findings = router.check();
export const link = router.url('a');
export const { get, use, url, handle } = router;
export const addHandlers = route.get;

declare const schema: {
  '~standard': {
    version: 1;
    vendor: string;
    validate(value: unknown): { value: { id: number } };
    types?: { input: unknown; output: { id: number } };
  };
};
export const input = validate({ params: schema });
export const { read } = input;
export const validated = Router().get('/:id', input, (req) => req.valid.params.id.toFixed());
export const contract = validate({ body: schema, responses: { 200: schema, 204: null } });
export const handlers = contract.handle((req, res) => res.json(req.valid.body));
export const handleWith = contract.handle;
export const described = operation({ responses: { 200: schema } });
export const document = openapi(app, { info: { title: '', version: '' } });
export const { paths, info } = document;

export const toPath = compile('/:id/:rest*');
export const toLoosePath = compile(text);
export const matcher = match('/:id/*rest');
export const looseMatcher = match(/a/);
export const matched = matcher('/');
export const template = new PathTemplate('/:id');
export const extracted = template.extract('/1');
export const tokens = parse('/:id');
export const parameters = tokens.filter((token) => typeof token !== 'string');
export const fromTokens = tokensToFunction(tokens);
export const regexps = [pathToRegexp('/'), tokensToRegexp(tokens)];
export const error = new PatternError('', 0, '', '');
export const fromPath = [path.compile('/:id'), path.match('/:id'), path.parse('/')] as const;
export const functions = {
  Router,
  adopt,
  compile,
  guard,
  match,
  named,
  openapi,
  operation,
  parse,
  routePattern,
  routerOf,
  validate,
};
