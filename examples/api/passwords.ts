import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const derive = promisify<string, string, number, Buffer>(scrypt);

/** Gives the salt and the hash, with a colon between them. */
export async function hashPassword(
  password: string,
  salt = randomBytes(16).toString('hex'),
): Promise<string> {
  return `${salt}:${(await derive(password, salt, 32)).toString('hex')}`;
}

export async function isPassword(password: string, passwordHash: string): Promise<boolean> {
  const [salt] = passwordHash.split(':');
  const given = await hashPassword(password, salt);
  return timingSafeEqual(Buffer.from(given), Buffer.from(passwordHash));
}
