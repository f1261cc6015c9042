// The entry point of `node -r polaris-router/register`.
export {};
