import { z } from 'zod';

// A schema with an id becomes a component of the OpenAPI document.

/** A stored user has more fields, such as `passwordHash`. A response leaves out what its schema does not list. */
export const User = z.object({ id: z.int().min(1), name: z.string() }).meta({ id: 'User' });

export const Account = User.extend({ joinedAt: z.date() }).meta({ id: 'Account' });

export const Name = z.string().trim().min(1).max(40);

export const Credentials = z
  .object({ name: Name, password: z.string().min(8).max(200) })
  .meta({ id: 'Credentials', examples: [{ name: 'first', password: 'open sesame' }] });

export const Problem = z.object({ error: z.string() }).meta({ id: 'Problem' });

const Issue = z.object({
  in: z.string(),
  path: z.array(z.union([z.string(), z.number()])),
  message: z.string(),
});

/** Input that a contract refuses has issues. Input that cannot be parsed is a `Problem`. */
export const BadInput = z
  .union([z.object({ issues: z.array(Issue) }), Problem])
  .meta({ id: 'BadInput' });
