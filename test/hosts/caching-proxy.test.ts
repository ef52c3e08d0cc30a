import { afterEach, expect, test, vi } from 'vitest'
import { ann, personalPaths, serveCacheApp } from '../guards/shared-cache-app.ts'
import { cookieOf, eventually, hour, passTime } from '../state/support.ts'
import { launch } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { freePort } from '../support/redis.ts'
import { callerOf } from '../support/serve.ts'

const app = await serveCacheApp({ csrf: { token: true } })
const address = `127.0.0.1:${await freePort()}`
const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`)

// Like many CDNs, this proxy stores whatever it is not forbidden to, even with a cookie, and ignores `Vary`.
const project = createProject({
  'nginx.conf': `daemon off; master_process off; pid nginx.pid; events {} http {
    access_log off; ${temporary.join(' ')}
    proxy_cache_path cache keys_zone=replies:1m;
    server {
      listen ${address};
      location / {
        proxy_pass ${app.url};
        proxy_cache replies;
        proxy_cache_valid any 10m;
        proxy_ignore_headers Set-Cookie Vary;
        add_header X-Cache $upstream_cache_status always;
      }
    }
  }`,
})
// Under root, nginx would give its cache folder to another user.
const user = process.getuid?.() === 0 ? ['-g', 'user root;'] : []
launch('nginx', ['-p', project.folder, '-c', 'nginx.conf', '-e', 'nginx.log', ...user], {
  env: { PATH: `${process.env.PATH}:/usr/sbin` },
})

const { send } = callerOf(`http://${address}`)
const get = (path, headers = {}, method = 'GET') => send(path, { method, headers, redirect: 'manual' })
await eventually(() => get('/sign-in'))

const csrf = 'csrf_token=a'
const signIn = async () => cookieOf(await get('/api/json/start', { cookie: csrf }))
afterEach(() => void vi.restoreAllMocks())

test.each(personalPaths)("a stranger does not get a user's %s", async (path) => {
  const headers = { ...ann, cookie: `${ann.cookie}; ${csrf}; ${(await signIn()).cookie}` }
  await get(path, headers, 'HEAD')
  const own = await get(path, headers)
  const strangers = await get(path, { cookie: csrf })

  const describeReply = ({ status, text, headers }) => [status, text, headers.get('location')]
  expect([own.headers.get('x-cache'), strangers.headers.get('x-cache')]).toEqual(['MISS', 'MISS'])
  expect(describeReply(strangers)).not.toEqual(describeReply(own))
})

test.each(['/api/json/session,public', '/api/file/session,publicResponse'])(
  '%s is stored without the renewed session cookie or the CSRF cookie',
  async (path) => {
    const browser = await signIn()
    passTime(0.5 * hour)
    await get(path, browser)

    const { headers } = await get(path)
    expect([headers.get('x-cache'), headers.getSetCookie()]).toEqual(['HIT', []])
  },
)

test.each(['/api/json/public,start', '/api/file/accel,start', '/page?how=public'])(
  'each visitor of %s gets cookies of their own',
  async (path) => {
    const [first, second] = [await get(path), await get(path)]
    expect(cookieOf(second)).not.toEqual(cookieOf(first))
  },
)

test.each(['/api/plain', '/open/a.txt', '/page?how=user,public'])('%s is shared', async (path) => {
  await get(path, { cookie: csrf })
  expect((await get(path, { cookie: csrf })).headers.get('x-cache')).toBe('HIT')
})
