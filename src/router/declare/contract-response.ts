import type { Response } from 'express';

// The type of `res` behind a `validate` with `responses`. `Sent` has the body of each declared status.

/** Where no body would do, the type is a sentence, which the compiler then shows in its error. */
type BodyOf<Sent, Status extends number> = number extends Status
  ? unknown
  : Status extends keyof Sent
    ? Sent[Status]
    : `${Status}` extends `2${string}`
      ? `status ${Status} is not declared in responses`
      : unknown;

/** Express's response, whose `json` takes only what the contract declares for `Status`. */
export interface ContractResponse<Sent, Status extends number = 200> extends Response {
  status<Code extends number>(code: Code): ContractResponse<Sent, Code>;
  // No call gets this far. The signature keeps the type one of Express's responses.
  status(code: number): this;
  json(body: BodyOf<Sent, Status>): this;
  jsonp(body: BodyOf<Sent, Status>): this;
  send(body?: BodyOf<Sent, Status> | string | Uint8Array): this;
}
