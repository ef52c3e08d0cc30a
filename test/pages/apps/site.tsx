import { setTimeout as pause } from 'node:timers/promises'
import { type Context, createApp, fail, group, type Int, type Layout, type Min, query } from 'kingpost'
import { link, redirect, toast } from 'kingpost/html'

interface ItemAddress {
  id: number & Int & Min<1>
  tags?: string[]
  since?: Date
  open?: boolean
  range?: { from: number }
}

const show = (value: unknown) => <output>{JSON.stringify(value)}</output>

const item = (address: ItemAddress) => show({ ...address, isDate: address.since instanceof Date })
const user = (name: string, tab = 'posts') => show([name, tab])
const docs = (path: string[]) => show(path)
const file = (path: string) => show({ path })
const archive = (year?: number) => show({ year })
const unmounted = () => <p />

const links = () => (
  <nav>
    <a href={link(item, { id: 7, tags: ['a&b', 'c'], since: new Date(0), open: false, range: { from: 0 } })}>item</a>
    <a href={link(user, 'a/b ?#%é')}>user</a>
    <a href={link(docs, ['one two', 'three'])}>docs</a>
    <a href={link(file, 'a/b.txt')}>file</a>
    <a href={link(archive, 2026)}>year</a>
    <a href={link(archive)}>all</a>
  </nav>
)

const Site: Layout = ({ children }, ctx) => (
  <html lang="en-GB" class="site">
    <head>
      <title>Site</title>
      <meta name="description" content="of the site" />
      <link rel="icon" href="data:," />
    </head>
    <body class="site" data-user={ctx.user?.id}>
      {children}
    </body>
  </html>
)
const Outer: Layout = ({ children }) => <main>{children}</main>
const Inner: Layout = async ({ children }) => (
  <section>
    {children}
    <title>Inner</title>
  </section>
)

async function Late({ text }: { text: string }) {
  await pause(1)
  return (
    <>
      <title>{text}</title>
      <meta name="description" content={text} />
      <html lang="de" dir="rtl" />
      <body class="late" />
    </>
  )
}

async function Leaving(): Promise<never> {
  await pause(1)
  throw redirect(link(user, 'ann'))
}

let waiting: (() => void) | undefined

/** Goes on only once a second rendering is here too. */
async function Meeting({ size }: { size: number }, ctx: Context) {
  await new Promise<void>((resolve) => {
    if (waiting) resolve()
    waiting?.()
    waiting = resolve
  })
  return (
    <p class={`w-${size}`} x-data={size === 71 && '{}'}>
      <title>{ctx.user?.id}</title>
    </p>
  )
}

let runs = 0
const counted = () => (
  <>
    {show(++runs)}
    <script>{'window.ran = true'}</script>
  </>
)

function teapot(ctx: Context) {
  ctx.setStatus(418)
  ctx.setHeader('x-frame-options', 'DENY')
  ctx.setHeader('cache-control', 'max-age=60')
  ctx.setCookie('tea', 'green')
  return <p>Tea</p>
}

function broken(ctx: Context): never {
  ctx.setHeader('cache-control', 'max-age=60')
  ctx.setHeader('content-type', 'text/csv')
  throw new Error('The <secret> is out')
}

export const options = {
  api: { ping: query(() => 'pong') },
  actions: { shout: (input: { onlyForActions: string }) => input.onlyForActions },
  pages: {
    '/': () => <h1 class="p-4">Home</h1>,
    '/fixed': () => <p>the page</p>,
    '/items/:id': item,
    '/items/new': () => show('new'),
    '/users/:name': user,
    '/docs/*path': docs,
    '/docs/:page/edit': (page: string) => show({ edits: page }),
    '/files/*path': file,
    '/archive': archive,
    '/archive/:year': archive,
    '/links': links,
    '/bad-link': (kind: 'dots' | 'unmounted') => <a href={kind === 'dots' ? link(user, '..') : link(unmounted)}>x</a>,
    '/outer': group(
      {
        '/': () => <p>index</p>,
        inner: group(
          { '/plain': () => <p>plain</p>, '/late': (text: string) => <Late text={text} /> },
          { layout: Inner },
        ),
      },
      { layout: Outer },
    ),
    '/moved': () => redirect('/items/1?tags=é', 308),
    '/thrown': () => <Leaving />,
    '/greeted': () => [toast('Welcome <back>'), redirect('/')],
    '/guarded': query(() => <p>never</p>, { use: [() => redirect('/fixed')] }),
    '/elsewhere': (to: string) => redirect(to),
    '/thrown-elsewhere': (to: string) => {
      throw redirect(to)
    },
    '/teapot': teapot,
    '/feed': () => new Response('<rss/>', { headers: { 'content-type': 'application/rss+xml' } }),
    '/gone': () => fail('NOT_FOUND', { message: 'No such <item>.' }),
    '/broken': broken,
    '/sign-in': (next?: string) => show({ next }),
    '/account': query(() => <p>yours</p>, { auth: true }),
    '/admin': query(() => <p>theirs</p>, { roles: ['admin'] }),
    '/meeting': (size: number) => <Meeting size={size} />,
    '/cached': query(counted, { cache: { ttl: 60_000 } }),
    '/widths': (from: number, count = 1) =>
      Array.from({ length: count }, (_, index) => <p class={`w-[${from + index}px]`} />),
  },
  layout: Site,
  authenticate: (ctx: Context) => (ctx.header('x-user') ? { id: ctx.header('x-user') as string } : undefined),
}

export default createApp(options)
