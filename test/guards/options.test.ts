import { expect, test } from 'vitest'
import { authenticate, serveGuarded } from './support.ts'

test.each([
  [{ own: { role: ['admin'] } }, /outer\.inner\.\w+: there is no option role/],
  [{ own: { auth: 'yes' } }, /auth must be true or false/],
  [{ own: { auth: true } }, /has no authenticate function/],
  [{ outer: { roles: [] } }, /at least one role/],
  [{ outer: { roles: 'admin' } }, /at least one role/],
  [{ authenticate, outer: { roles: ['admin'] }, own: { auth: false } }, /a group around it has roles/],
  [{ middleware: { log() {} }, own: { skip: ['lgo'] } }, /skips lgo.*: log/],
  [{ own: { use: [undefined] } }, /use must be/],
  [{ own: { validate: { '~standard': {} } } }, /Standard Schema/],
  [{ own: { timeout: 2 ** 31 } }, /timeout must be/],
  [{ rateLimit: { limit: 5 } }, /rateLimit\.window is missing/],
  [{ rateLimit: { limit: Number.NaN, window: 1 } }, /rateLimit\.limit must be/],
  [{ hooks: { onError() {} } }, /no option hooks\.onError/],
  [{ csrf: true }, /csrf must be an object or false/],
  [{ cors: { origins: '*', credentials: true } }, /with credentials/],
  [{ cors: { origins: ['https://a.example', '*'], credentials: true } }, /with credentials/],
  [{ cors: { origins: ['null'] } }, /origins must be/],
  [{ cors: { origins: ['https://*.example.com'] } }, /origins must be/],
  [{ hosts: ['example.com:80'] }, /no port/],
  [{ trustProxy: true }, /trustProxy must be/],
  [{ trustProxy: ['10.0.0.0/33'] }, /trustProxy must be/],
])('%j stops the start', async (options, message) => {
  await expect(serveGuarded(options)).rejects.toThrow(message)
})
