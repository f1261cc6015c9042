// Prints the http.route of some requests. A process of its own, since the instrumentation hooks `require`.
import { SpanKind } from '@opentelemetry/api';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { createRequire } from 'node:module';
import { Router } from 'polaris-router';
import { traceRoute } from 'polaris-router/opentelemetry';

const [folder, mount, ...urls] = process.argv.slice(2);
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
registerInstrumentations({
  instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()],
});

const load = createRequire(`${folder}/`);
load('http');
const express = load('express');

const answer = (req, res) => res.end();
const users = Router()
  .get('/:id', answer)
  .get('/passes', (req, res, next) => setImmediate(next))
  .get('/fails', () => Promise.reject(new Error('failed')));
const router = Router({ onRoute: traceRoute })
  .get('/', answer)
  .get('/gone', (req, res, next) => next())
  .use('/users', users);

const app = express().set('env', 'test').use(mount, router);
const server = app.listen(0, '127.0.0.1', async () => {
  for (const url of urls)
    await (await fetch(`http://127.0.0.1:${server.address().port}${url}`)).text();
  server.close(() => {
    const spans = exporter.getFinishedSpans();
    const routes = spans
      .filter(({ kind }) => kind === SpanKind.SERVER)
      .map(({ attributes }) => attributes['http.route'] ?? null);
    console.log(
      JSON.stringify({
        routes,
        isExpressTraced: spans.some(({ attributes }) => attributes['express.type']),
      }),
    );
  });
});
