const Sentry = require('@sentry/node');

let items = [];
Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  defaultIntegrations: false,
  integrations: [Sentry.httpIntegration(), Sentry.expressIntegration()],
  transport: () => ({
    send: async ([, sent]) => (items.push(...sent), {}),
    flush: async () => true,
  }),
});

/** What has been recorded since the last call. */
module.exports = async function collect() {
  await Sentry.flush(1000);
  const ofType = (wanted) =>
    items.filter(([{ type }]) => type === wanted).map(([, payload]) => payload);
  const spans = ofType('span').flatMap((batch) => batch.items);
  const events = ofType('event');
  items = [];
  const nameOf = (id) => spans.find((span) => span.span_id === id)?.name;
  const routeOf = ({ attributes }) => attributes['http.route']?.value ?? null;
  const server = spans.find((span) => span.is_segment);
  return {
    name: server.name,
    route: routeOf(server),
    spans: spans
      .filter((span) => span !== server)
      .map(
        (span) =>
          `${span.name} | ${routeOf(span)} | ${span.status} | in ${nameOf(span.parent_span_id)}`,
      )
      .sort(),
    errors: events.map(
      ({ transaction, exception }) => `${transaction}: ${exception.values[0].value}`,
    ),
  };
};
