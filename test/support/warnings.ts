/** Keeps each test's process warnings off the terminal, and gives their messages by code. */
export function captureWarnings() {
  let spy;
  beforeEach(() => void (spy = jest.spyOn(process, 'emitWarning').mockImplementation()));
  afterEach(() => spy.mockRestore());
  const messages = (code = 'POLARIS_OVERTAKEN_ROUTE') =>
    spy.mock.calls.filter(([, options]) => options?.code === code).map(([message]) => message);
  return Object.assign(messages, { clear: () => spy.mockClear() });
}
