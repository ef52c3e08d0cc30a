// Runs the examples of docs/webhooks.md and docs/authentication.md with the real libraries.
import { expect, test } from 'vitest'
import { linkPackages } from '../mounting/support.ts'
import { startServer, typeCheck } from '../support/command.ts'
import { read } from '../support/docs.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { decodeJwt, SignJWT } from '../tools/auth/node_modules/jose/dist/webapi/index.js'
import Stripe from '../tools/auth/node_modules/stripe/esm/stripe.esm.node.js'

const pages = read('docs/webhooks.md') + read('docs/authentication.md')
const examples = pages.matchAll(/^```(?:ts|typescript)\n\/\/ (\S+)\n(.*?)^```/gms)

const project = createProject(
  {
    ...Object.fromEntries([...examples].map(([, name, code]) => [name, code])),
    'package.json': '{ "type": "module" }',
    'orders.ts': `export const markPaid = async (id: string) => console.log('paid', id)`,
  },
  { packages: false },
)
linkPackages(project, '.', ['@types/node', 'libsql'])
linkPackages(project, 'test/tools/auth', ['stripe', 'better-auth', 'jose', 'kysely'])

test('the examples compile', async () => {
  expect(await typeCheck(project, ['stripe-app.ts', 'auth-app.ts', 'jwt-app.ts'], { types: ['node'] })).toBe('')
})

test("Stripe's check accepts the signed bytes, and no others", async () => {
  const secret = 'whsec_test'
  const server = await startServer(project, ['start', 'stripe-app.ts'], { env: { STRIPE_WEBHOOK_SECRET: secret } })
  const event = { object: 'event', type: 'checkout.session.completed', data: { object: { id: 'cs_é' } } }
  const payload = `${JSON.stringify(event, null, 2)}\r\n`
  const signature = Stripe.webhooks.generateTestHeaderString({ payload, secret })
  const deliver = (body, headers) => callerOf(server.url).send('/hooks/stripe', { method: 'POST', body, headers })
  const headers = { 'stripe-signature': signature, 'content-type': 'application/json; charset=utf-8' }

  expect((await deliver(JSON.stringify(event), headers)).body.code).toBe('BAD_SIGNATURE')
  expect((await deliver(payload, {})).status).toBe(400)
  expect((await deliver(payload, headers)).status).toBe(204)
  expect((await server.stop()).stdout.match(/^paid .*/gm)).toEqual(['paid cs_é'])
})

test("Better Auth signs up, in and out, and its session is the app's user", async () => {
  const env = {
    BETTER_AUTH_URL: 'https://shop.test',
    BETTER_AUTH_SECRET: 'a secret for this test that is long enough',
    BETTER_AUTH_TELEMETRY: '0',
  }
  const { send, post } = callerOf((await startServer(project, ['start', 'auth-app.ts'], { env })).url)
  const browser = { origin: 'https://shop.test', 'sec-fetch-site': 'same-origin' }
  const account = { name: 'Ada', email: 'ada@shop.test', password: 'correct horse battery' }
  const withCookies = ({ headers }) => ({
    ...browser,
    cookie: headers
      .getSetCookie()
      .map((line) => line.split(';')[0])
      .join('; '),
  })

  expect((await send('/api/me')).status).toBe(401)
  const signedUp = await post('/api/auth/sign-up/email', account, browser)
  expect(signedUp.status, signedUp.text).toBe(200)
  expect((await send('/api/me', { headers: withCookies(signedUp) })).body).toBe(signedUp.body.user.id)

  expect((await post('/api/auth/sign-in/email', { ...account, password: 'wrong password' }, browser)).status).toBe(401)
  const headers = withCookies(await post('/api/auth/sign-in/email', account, browser))
  expect((await send('/api/auth/get-session', { headers })).body.user.email).toBe(account.email)

  const forged = { ...headers, origin: 'https://other.example', 'sec-fetch-site': 'cross-site' }
  expect((await post('/api/auth/sign-out', {}, forged)).body.code).toBe('FORBIDDEN')
  expect((await send('/api/me', { headers })).body).toBe(signedUp.body.user.id)

  const signedOut = await send('/api/auth/sign-out', { method: 'POST', headers })
  expect([signedOut.status, signedOut.headers.getSetCookie().length > 1]).toEqual([200, true])
  expect((await send('/api/me', { headers })).status).toBe(401)
})

test('a JWT signs its user in, unless it has expired or another key signed it', async () => {
  const secret = 'a secret for this test that is long enough'
  const server = await startServer(project, ['start', 'jwt-app.ts'], { env: { JWT_SECRET: secret } })
  const { send, post } = callerOf(server.url)
  const account = { email: 'ada@shop.test', password: 'correct horse battery' }
  const callWith = (token) => send('/api/me', { headers: { authorization: `Bearer ${token}` } })

  await post('/api/signUp', account)
  expect((await post('/api/createToken', { ...account, password: 'wrong password' })).status).toBe(401)
  const { body: token } = await post('/api/createToken', account)
  expect((await callWith(token)).body).toBe(account.email)
  expect((await send('/api/me')).status).toBe(401)

  const sign = (key, expires) =>
    new SignJWT(decodeJwt(token)).setProtectedHeader({ alg: 'HS256' }).setExpirationTime(expires).sign(Buffer.from(key))
  const tokens = [await sign(secret, '1h'), await sign(secret, 1), await sign(`another ${secret}`, '1h'), 'nonsense']
  const replies = await Promise.all(tokens.map(callWith))
  expect(replies.map(({ status }) => status)).toEqual([200, 401, 401, 401])
})
