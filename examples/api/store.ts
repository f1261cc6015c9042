// The example keeps its data in memory, where a real API has a database.

export interface StoredUser {
  id: number;
  name: string;
  joinedAt: Date;
  /** A user who was added by name alone has none, and cannot log in. */
  passwordHash?: string;
}

/** The hash of "open sesame", which is the password of the first two users. */
const passwordHash =
  '703cebf16bb97f34aa9853a2cf2cff9e:ef67857bd36075a04743ff7faa87d10bafd4222d00c1fe2b968d8788cae13337';

export const users: StoredUser[] = [
  { id: 1, name: 'first', joinedAt: new Date('2026-01-05T09:00:00Z'), passwordHash },
  { id: 2, name: 'second', joinedAt: new Date('2026-02-10T14:30:00Z'), passwordHash },
];

/** Users by token. The token "demo" lets the printed requests work without a login. */
export const sessions = new Map<string, StoredUser>([['demo', users[0]!]]);

/** Contents by path. */
export const uploads = new Map<string, Buffer>([['docs/intro.md', Buffer.from('# Welcome\n')]]);

export const feedback: { message: string; stars: number; mayPublish: boolean }[] = [];
