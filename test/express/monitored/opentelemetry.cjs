const { SpanKind } = require('@opentelemetry/api');
const { registerInstrumentations } = require('@opentelemetry/instrumentation');
const { ExpressInstrumentation } = require('@opentelemetry/instrumentation-express');
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const {
  AggregationTemporality,
  MeterProvider,
  MetricReader,
} = require('@opentelemetry/sdk-metrics');
const { InMemorySpanExporter, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-base');
const { NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

const exporter = new InMemorySpanExporter();
const reader = new Reader({ aggregationTemporalitySelector: () => AggregationTemporality.DELTA });
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
registerInstrumentations({
  instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()],
  meterProvider: new MeterProvider({ readers: [reader] }),
});

/** What has been recorded since the last call. */
module.exports = async function collect() {
  const spans = [...exporter.getFinishedSpans()];
  exporter.reset();
  const nameOf = (context) =>
    spans.find((span) => span.spanContext().spanId === context?.spanId)?.name;
  const { resourceMetrics } = await reader.collect();
  const points = resourceMetrics.scopeMetrics
    .flatMap(({ metrics }) => metrics)
    .flatMap(({ dataPoints }) => dataPoints);
  const server = spans.find(({ kind }) => kind === SpanKind.SERVER);
  return {
    name: server.name,
    route: server.attributes['http.route'] ?? null,
    metricRoutes: points.map(({ attributes }) => attributes['http.route'] ?? null),
    spans: spans
      .filter((span) => span !== server)
      .map(
        ({ name, attributes, parentSpanContext }) =>
          `${name} | ${attributes['http.route']} | in ${nameOf(parentSpanContext)}`,
      )
      .sort(),
    errors: spans
      .flatMap(({ name, events }) =>
        events.map(({ attributes }) => `${name}: ${attributes['exception.message']}`),
      )
      .sort(),
  };
};
