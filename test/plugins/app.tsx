import { setTimeout as pause } from 'node:timers/promises'
import { trace } from '@opentelemetry/api'
import { type Context, createApp, fail, mutation, query } from 'kingpost'
import { call, navigation, target, toggleTheme } from 'kingpost/html'
import { Mermaid } from 'kingpost/plugins'

export const state = { added: 0, streams: 0 }
const saved = target('saved')
const drawing = target('drawing')

async function* count(ctx: Context, to: number) {
  state.streams++
  try {
    for (let each = 1; each <= to; each++) yield each
    if (to === 1) await pause(60_000, undefined, { signal: ctx.signal })
  } finally {
    state.streams--
  }
}

async function inner() {
  await pause(5)
  trace.getTracer('test').startSpan('inner').end()
}

function broken(): number {
  throw new Error('The disk is full.')
}

const saveOrder = (ids: number[]) => ids.join(' ')
const redraw = (name: string) => <Mermaid label="Flow" source={`flowchart LR\n  a[${name}] --> b[End]`} />

export const options = {
  api: {
    double: query((value: number) => value * 2),
    add: mutation(() => ++state.added),
    secret: query(() => 'hidden', { roles: ['admin'] }),
    taken: () => fail('TAKEN', { status: 409, data: { by: 'someone' } }),
    count: query(count),
    inner,
    broken,
  },
  actions: { saveOrder, redraw },
  pages: {
    '/': () => (
      <main class="bg-primary" {...navigation()}>
        <title>Home</title>
        <a href="/alpine">Next</a>
      </main>
    ),
    '/alpine': () => (
      <main x-data="greeter('Hi')">
        <p x-shout="greeting" />
        <output x-text="$answer + $store.tally.count" />
      </main>
    ),
    '/list': () => (
      <main>
        <form {...call(saveOrder).on('sorted').render(saved)} x-data x-sortable>
          {[1, 2, 3].map((id) => (
            <p class="h-16" data-id={id}>
              <input type="hidden" name="ids" value={id} />
              <button type="button">Item {id}</button>
            </p>
          ))}
        </form>
        <output {...saved} />
      </main>
    ),
    '/diagram': (source = 'flowchart LR\n  a[Start] --> b[End]') => (
      <main>
        <div {...drawing}>
          <Mermaid label="Flow" source={source} />
        </div>
        <button type="button" {...call(redraw, 'Other').render(drawing)}>
          Redraw
        </button>
        <button type="button" {...toggleTheme()}>
          Theme
        </button>
      </main>
    ),
  },
  authenticate: (ctx: Context) => (ctx.header('authorization') === 'admin' ? { id: 1, roles: ['admin'] } : undefined),
}

export default createApp(options)
