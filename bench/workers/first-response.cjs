// Plain JavaScript, since a loader would add to what is measured. Prints milliseconds and files loaded.
const { connect } = require('node:net');

const [name, mode, lines] = process.argv.slice(2);
const routes = JSON.parse(lines);
const start = process.hrtime.bigint();

// The flag is loaded here and not by `-r`, so that its time counts.
if (mode === 'flag') require('../../dist/register');
const express = require(name);
if (mode === 'adopted') require('../../dist').adoptAll(express);

const middleware = () => (_req, _res, next) => next();
const resources = new Map();
for (const { method, template } of routes) {
  const [, mount, rest] = /^\/api(\/[^/]+)(.*)/.exec(template);
  if (!resources.has(mount)) resources.set(mount, express.Router().use(middleware()));
  const resource = resources.get(mount);
  resource[method.toLowerCase()](rest || '/', middleware(), (req, res) => res.json(req.params));
}
const api = express.Router();
for (const [mount, router] of resources) api.use(mount, router);
const app = express()
  .use(Array.from({ length: 6 }, middleware))
  .use('/api', api);

const server = app.listen(0, '127.0.0.1', () => {
  const socket = connect(server.address().port, '127.0.0.1');
  socket.write('GET /api/users/7 HTTP/1.1\r\nHost: bench\r\n\r\n');
  socket.once('data', (data) => {
    const milliseconds = Number(process.hrtime.bigint() - start) / 1e6;
    console.log(JSON.stringify([milliseconds, Object.keys(require.cache).length - 1]));
    const assert = require('node:assert/strict');
    assert.match(String(data), /^HTTP\/1.1 200/);
    for (const router of [app._router ?? app.router, api])
      assert.equal('explain' in router, mode !== 'stock', `${mode} has the wrong kind of router`);
    process.exit();
  });
});
