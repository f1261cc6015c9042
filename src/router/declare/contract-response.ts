import type { Response } from 'express';

// The type of `res` after a `validate` that has `responses`. `Sent` maps each declared status to
// the type of its body.

/** For an undeclared 2xx status the type is a sentence, so that the compiler's error explains itself. */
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
  // The overload above takes every call. This overload keeps the type assignable to Express's `Response`.
  status(code: number): this;
  json(body: BodyOf<Sent, Status>): this;
  jsonp(body: BodyOf<Sent, Status>): this;
  send(body?: BodyOf<Sent, Status> | string | Uint8Array): this;
}
