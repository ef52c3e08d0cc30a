import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { host, port } from '../address.js'
import { showCustomers } from './peer-page.jsx'

const app = new Hono()
const sources = ["'self'", NONCE]
app.use(secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"], scriptSrc: sources, styleSrc: sources } }))
if (process.env.COMPRESSION === 'on') app.use(compress({ threshold: 2048 }))

for (const path of ['/table', '/buttons']) {
  app.get(path, async (c) => c.html(await showCustomers(c.get('secureHeadersNonce'), path === '/buttons')))
}

serve({ fetch: app.fetch, hostname: host, port })
