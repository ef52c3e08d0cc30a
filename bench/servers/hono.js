import { serve } from '@hono/node-server'
import { zValidator } from '@hono/zod-validator'
import { Hono } from 'hono'
import { host, port } from './address.js'
import { rows } from './rows.js'
import { pageSchema, userSchema } from './zod-schemas.js'

const app = new Hono()

app.post('/api/echo', zValidator('json', userSchema), (c) => c.json(c.req.valid('json')))
app.post('/api/list', zValidator('json', pageSchema), (c) => c.json(rows.slice(0, c.req.valid('json').count)))

// The adapter's README advises turning the clean-up off for speed where every request body is read.
serve({ fetch: app.fetch, hostname: host, port, autoCleanupIncoming: false })
