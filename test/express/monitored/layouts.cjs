// Each layout is built twice: from stock routers, and from ours. `kit` makes the difference.

const answer = (req, res) => res.end();
const pass = (req, res, next) => next();
const later = (req, res, next) => setImmediate(next);
const fail = (req, res, next) => next(new Error(`failed at ${req.originalUrl}`));
const report = (error, req, res, _next) => res.status(500).end();

function users(router) {
  return router
    .use(later)
    .get('/passes', pass)
    .get('/throws', pass, () => JSON.parse('thrown'))
    .get('/mended', fail, report)
    .get(['/a/:x', '/b/:x'], answer)
    .get('/:id', pass, answer)
    .use('/broken', fail);
}

const URLS = ['/7', '/passes', '/throws', '/mended', '/b/1', '/broken/a/b', '/no/such/route'];
const under = (base) => URLS.map((url) => base + url);

module.exports = {
  'mounted on the app with a parameter': [
    under('/t/acme'),
    ({ app, top }) => app().use('/t/:tenant', users(top())),
  ],
  nested: [
    ['/', ...under('/api/acme/users')],
    ({ app, top, inner }) =>
      app().use(
        top()
          .use(pass, later)
          .get('/', answer)
          .use('/api/:tenant', pass, inner().use('/users', users(inner()))),
      ),
  ],
  'stock inside ours': [
    under('/api/users'),
    ({ app, top, stock }) => app().use('/api', top().use('/users', users(stock()))),
  ],
  'ours inside stock inside ours': [
    under('/a/1/b/2/users'),
    ({ app, top, stock, inner }) =>
      app().use(top().use('/a/:a', stock().use('/b/:b', inner().use('/users', users(inner()))))),
  ],
  acrossMounts: [
    ['/users/me', ...under('/users')],
    ({ app, top, inner }) =>
      app().use(
        top({ acrossMounts: true })
          .use('/users', inner().use(pass).get('/me', answer))
          .use('/users', users(inner())),
      ),
  ],
  'an error handled inside': [
    under('/api/users'),
    ({ app, top, inner }) => app().use('/api', top().use('/users', users(inner()).use(report))),
  ],
  adopted: [
    ['/own/1', '/all', '/sub/1', '/stock/7', ...under('/users')],
    ({ adopted, inner, stock }) =>
      adopted()
        .use(pass)
        .use('/own', later, pass)
        .get('/own/:id', pass, answer)
        .all('/all', answer)
        .use('/sub', adopted().get('/:id', answer))
        .use('/stock', users(stock()))
        .use('/users', users(inner()))
        .use(report),
  ],
};
