import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

/** N, r and p. They are stored with each hash, so that they can be raised without locking anybody out. */
const cost = [2 ** 15, 8, 3]

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url')
  return ['scrypt', cost.join(), salt, (await derive(password, salt, cost)).toString('base64url')].join('$')
}

/** With no hash it takes just as long to say no, so the time does not tell which accounts exist. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, stored = cost.join(), salt = '', key = ''] = hash?.split('$') ?? []
  const derived = await derive(password, salt, stored.split(',').map(Number))
  return hash !== undefined && timingSafeEqual(derived, Buffer.from(key, 'base64url'))
}

function derive(password: string, salt: string, [N, r, p]: number[]): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 2 ** 28 }, (error, key) =>
      error ? reject(error) : resolve(key),
    )
  })
}
