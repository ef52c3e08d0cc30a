import { type Context, fail, query } from 'kingpost'
import { type Child, call, live, navigation, redirect, refresh, target, toast } from 'kingpost/html'
import { Button, changed, note, state } from './state.tsx'

async function* follow(ctx: Context, show: () => Child, startsWhole = true) {
  const changes = changed.subscribe(ctx)
  state.streams++
  try {
    await changes.ready
    if (startsWhole) yield show()
    for await (const _ of changes) yield show()
  } finally {
    state.streams--
  }
}

const value = (ctx: Context, label: string) => follow(ctx, () => `${label} ${state.value}`)
const onlyChanges = (ctx: Context) => follow(ctx, () => state.value, false)
const own = query((ctx: Context) => follow(ctx, () => `${ctx.user?.id} ${state.value}`), { auth: true })

const row = target('row')
const edit = () => (
  <div {...row}>
    <input id="editor" autofocus />
  </div>
)
const slow = () => note('slow')
const board = (ctx: Context) =>
  follow(ctx, () => [
    <output>{state.value}</output>,
    <input id="note" autofocus />,
    <div {...row}>
      <Button {...call(edit).replace(row)}>edit</Button>
    </div>,
    <Button id="slow" {...call(slow)}>
      slow
    </Button>,
  ])

async function* finite(at: Date) {
  await note('finite')
  yield 'working'
  yield [<b class={`m-${41}`}>{at.getUTCFullYear()}</b>, toast('Finished.'), target('other').render('too')]
}

async function* failing() {
  yield 'so far'
  throw fail('BROKEN', { message: 'The feed broke.' })
}

const nothing = () => null
const afresh = () => refresh()

async function signOutHere(ctx: Context) {
  await ctx.session.clear()
  await note('signed out')
  return redirect('/a')
}

const seven = () => (
  <main {...navigation()}>
    {[1, 2, 3, 4, 5, 6, 7].map((n) => (
      <p {...target('region', n)} {...live(value, `${n}`)}>
        waiting
      </p>
    ))}
    <Button {...call(nothing).remove(target('region', 7))}>remove</Button>
    <Button {...call(afresh)}>refresh</Button>
    <output>{state.value}</output>
    <a href="/a">away</a>
  </main>
)

const ownPage = () => (
  <main {...navigation()}>
    <p {...live(own)}>waiting</p>
    <Button {...call(signOutHere)}>sign out</Button>
  </main>
)

export const actions = {
  live: { value, onlyChanges, own, board, finite, failing, edit, slow, nothing, afresh, signOutHere },
}
export const pages = {
  '/live/seven': seven,
  '/live/changes': () => <p {...live(onlyChanges)}>{state.value}</p>,
  '/live/own': ownPage,
  '/live/board': () => <div {...live(board)} />,
  '/live/finite': () => [<p {...live(finite, new Date(0))} />, <output {...target('other')} />],
  '/live/failing': () => <p {...live(failing)} />,
}
