import { Router, adopt } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import request from 'supertest';
import { z } from 'zod';
import { answering, versions } from '../../support/express';
import { scratchProject } from '../../support/package';
import { jsonOf, ref, validatedWriter } from './valid';

// What holds for many routes at once: the options of the document, and an operation in a use.

const write = validatedWriter();
const show = answering('shown');
const security = [{ bearer: [] }];
const hidden = operation({ hidden: true });

test('servers, security, tags and components stand in the document', () => {
  const options = {
    servers: [{ url: '/v1' }],
    security,
    tags: [{ name: 'users' }],
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: { Gone: { description: 'Gone' } },
      schemas: { User: { type: 'null' } },
    },
  };
  const responses = {
    200: z.string().meta({ id: 'User' }),
    410: { $ref: '#/components/responses/Gone' },
  };
  const document = write(Router().get('/a', operation({ responses }), show), options);
  expect(document).toMatchObject({ ...options, gaps: [] });
  expect(jsonOf(document.paths['/a'].get.responses[200])).toEqual(ref('User_2'));
});

test("the document's type lets users add servers and securitySchemes", async () => {
  const project = scratchProject();
  project.write({
    'add.ts': `import { Router } from 'polaris-router';
      import { openapi, type OpenApiDocument } from 'polaris-router/openapi';
      const info = { title: 'a', version: '1' };
      const securitySchemes = { bearer: { type: 'http', scheme: 'bearer' } };
      export const document = openapi(Router(), { info, components: { securitySchemes } });
      document.servers = [{ url: '/' }];
      document.components = { ...document.components, securitySchemes };
      const user: unknown = document.components?.schemas['User'];
      const typed: OpenApiDocument[] = [document, { openapi: '3.1.0', info, paths: {} }];
      // @ts-expect-error a server needs a url
      document.servers = [{}];`,
  });
  const options = { noUncheckedIndexedAccess: true, declaration: true };
  expect(await project.typeErrors(['add.ts'], options)).toBe('');
});

test("an operation in a use describes the routes that it covers, and the route's own win", () => {
  const tenant = { in: 'header', name: 'x-tenant', description: 'Whose', schema: z.string() };
  const inner = Router()
    .get('/before', show)
    .use(operation({ tags: ['inner'] }))
    .get('/plain', show)
    .get(
      '/own',
      validate({ headers: z.object({ 'x-tenant': z.number() }), responses: { 401: z.null() } }),
      operation({ tags: ['own'], security: [] }),
      show,
    );
  const router = Router()
    .use(
      '/:org',
      operation({
        tags: ['outer'],
        security,
        deprecated: true,
        parameters: [tenant, { in: 'path', name: 'org', description: 'Which' }],
        responses: { 401: { description: 'Log in' } },
      }),
    )
    .use('/:company', inner)
    .get('/', show);
  const { paths, gaps } = write(router);
  expect(paths['/{company}/plain'].get).toEqual({
    tags: ['inner'],
    security,
    deprecated: true,
    parameters: [
      {
        in: 'path',
        name: 'company',
        required: true,
        description: 'Which',
        schema: { type: 'string' },
      },
      { ...tenant, schema: { type: 'string' } },
    ],
    responses: { 401: { description: 'Log in' }, default: { description: 'Response' } },
  });
  expect(paths['/{company}/before'].get.tags).toEqual(['outer']);
  expect(paths['/{company}/own'].get).toMatchObject({
    tags: ['own'],
    security: [],
    parameters: [{}, { description: 'Whose', required: true, schema: { type: 'number' } }],
    responses: { 401: { description: 'Unauthorized' } },
  });
  expect([paths['/'].get, gaps]).toEqual([
    { responses: { default: { description: 'Response' } } },
    [],
  ]);
});

test('a field that a use cannot give to routes is a gap', () => {
  const { paths, gaps } = write(
    Router()
      .use(operation({ summary: 'All' }))
      .get('/a', show),
  );
  expect(paths['/a'].get.summary).toBeUndefined();
  expect(gaps).toEqual([expect.stringMatching('^USE /: .*Put summary on the routes')]);
});

describe.each(versions)('in an app of %s', (_, express) => {
  test('security follows its middleware into a later router, while labels stay behind', async () => {
    const refuse = (req, res, next) => (req.get('authorization') ? next() : res.sendStatus(401));
    const first = Router()
      .use(operation({ tags: ['first'], hidden: true, security }), refuse)
      .get('/a', show);
    const app = adopt(express()).use('/api', first).use('/api', Router().get('/b', show));
    const { listed, paths } = write(app);
    expect(listed).toEqual(['GET /api/b']);
    expect(paths['/api/b'].get).toEqual({ security, responses: expect.anything() });
    await request(app).get('/api/b').expect(401);
  });

  test('a hidden route is served, and leaves no path, component or gap', async () => {
    const Secret = z.object({ odd: z.symbol().optional() }).meta({ id: 'Secret' });
    const internal = Router()
      .use(hidden)
      .get('/a', validate({ query: Secret }), show)
      .get(/\.json$/, show)
      .propfind('/dav', show)
      .get('/shown', operation({ hidden: false }), show);
    const app = adopt(express())
      .use('/internal', internal)
      .use('/stock', hidden, express.Router().get('/a', show))
      .get(/^\/u\/(\d+)$/, hidden, operation({ responses: { 200: Secret } }), show)
      .get('/u/:name', show)
      .get(/\.xml$/, hidden, show);
    const { listed, gaps, components } = write(app);
    expect([listed, gaps, components]).toEqual([
      ['GET /internal/shown', 'GET /u/{name}'],
      [],
      undefined,
    ]);
    await request(app).get('/internal/a').expect('shown');
  });
});
