import { z } from 'zod';

// A schema with an id becomes a component of the OpenAPI document.

/** A stored user also has a `passwordHash`, which a response of this schema leaves out. */
export const User = z
  .object({ id: z.int().min(1), name: z.string(), joinedAt: z.date() })
  .meta({ id: 'User' });

export const Credentials = z
  .object({
    name: z.string().trim().min(1).max(40),
    password: z.string().min(8).max(200),
  })
  .meta({ id: 'Credentials', examples: [{ name: 'first', password: 'open sesame' }] });

export const Problem = z
  .object({
    error: z.string(),
    issues: z
      .array(
        z.object({
          in: z.string(),
          path: z.array(z.union([z.string(), z.number()])),
          message: z.string(),
        }),
      )
      .optional(),
  })
  .meta({ id: 'Problem' });
