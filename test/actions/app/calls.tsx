import { type Context, fail, type MaxLength, mutation, query } from 'kingpost'
import { type Child, call, emit, Form, hx, link, redirect, refresh, reload, target, toast } from 'kingpost/html'
import { Button, note, state } from './state.tsx'

const box = target('box')
const list = target('list')
const unnamed = target()
const row = (key: string) => target('row', key)

async function say(text: string) {
  await note(text)
  return <i>{text}</i>
}

async function choose(isOn: boolean) {
  await note(`${isOn}`)
  if (state.value === 'locked') return fail('LOCKED', { message: 'It is locked.' })
  return undefined
}

const several = () => [
  <i>own</i>,
  list.append(<i>last</i>),
  list.prepend(<i>early</i>),
  unnamed.render('inside'),
  row('a b').replace(<b>replaced</b>),
  row('c').remove(),
]

async function slowly() {
  await note('slowly')
  return [<i>late</i>, unnamed.render('updated')]
}

const wipe = () => box.remove()
const empty = () => null
const pay = (price: number, tip?: number) => <i>{`${price}+${tip}`}</i>
const total = (...numbers: number[]) => <i>{numbers.join('+')}</i>
const sizeOf = (file: File) => <i>{`${file.name} ${file.size}`}</i>
const kinds = (at: Date, count: bigint, user: { name: string }, tags: Set<string>, absent?: string) => (
  <i>{`${at.toISOString()} ${count + 1n} ${JSON.stringify(user)} ${[...tags]} ${absent}`}</i>
)
const ada = { name: 'Ada', passwordHash: 'hidden' }

const praise = () => toast('Well done.')
const scold = () => [toast('Not so.', 'error'), <i>scolded</i>]
const leave = () => [toast('Goodbye.'), redirect('/sign-in')]
const again = () => [toast('Again.'), reload()]
const afresh = () => refresh()
const download = () => new File(['content'], 'résumé 中.pdf')
const announce = () => emit('saved', { at: new Date(0) })
const refuse = () => fail('NO', { message: 'No, thank you.' })
const guarded = mutation(() => <i>secret</i>, { auth: true })
const save = (text: string) => note(`saved ${text}`)
const plainQuery = () => 1
const unregistered = () => <i />
const short = (text: string & MaxLength<2>) => <i>{text}</i>

function crash(): Child {
  throw new Error('The database password is wrong.')
}

function Page({ children }: { children: Child }) {
  return (
    <main>
      {children}
      <div {...box}>old</div>
      <div {...list}>
        <i>middle</i>
      </div>
      <p class="unnamed" {...unnamed} />
      <output>{state.value}</output>
    </main>
  )
}

function placing() {
  const local = target()
  return (
    <Page>
      <Button {...call(say, 'new')}>this</Button>
      <Button {...call(say, 'new').replace(box)}>replace</Button>
      <Button {...call(say, 'new').render(box)}>render</Button>
      <Button {...call(say, 'new').append(list)}>append</Button>
      <Button {...call(say, 'new').prepend(list)}>prepend</Button>
      <Button {...call(say, 'new').remove(box)}>remove</Button>
      <Button {...call(several).drop()}>drop</Button>
      <Button {...call(several).render(box)}>several</Button>
      <Button {...call(empty).render(box)}>empty</Button>
      <Button {...call(say, 'new').render(local)}>local</Button>
      <Button {...call(several).replace(target('missing'))}>missing</Button>
      <Button {...call(slowly).render(box)}>slowly</Button>
      <Button {...call(wipe)}>wipe</Button>
      <Button {...call(say, 'again').append(list).repeats()}>repeats</Button>
      <Button {...call(say, 'sure').render(box).confirm('Sure?')}>confirm</Button>
      <Button {...call(kinds, new Date(0), 2n ** 64n, ada, new Set(['a', 'b']), undefined).render(box)}>kinds</Button>
      <Button {...call(total, 1, 2, 3).render(box)}>total</Button>
      <p class="local" {...local} />
      <ul>
        {['a b', 'c', 'd'].map((key) => (
          <li {...row(key)}>
            <Button class="block size-8" aria-label={key} {...call(save, key).remove(row(key))} />
          </li>
        ))}
      </ul>
    </Page>
  )
}

const fields = () => (
  <Page>
    <input id="typed" name="text" {...call(say).debounce(200).render(box)} />
    <input id="tick" type="checkbox" name="isOn" {...call(choose)} />
    <input id="yes" type="radio" name="isOn" value="true" {...call(choose)} />
    <input id="no" type="radio" name="isOn" value="false" checked {...call(choose)} />
    <select name="text" {...call(say).render(box)}>
      <option>one</option>
      <option>two</option>
    </select>
    <input id="file" type="file" name="file" {...call(sizeOf).append(list)} />
    <div {...target('tips')}>
      <input name="tip" value="2" />
      <input name="price" value="0" />
    </div>
    <Button {...call(pay, 10).include(target('tips')).render(box)}>include</Button>
    <form>
      <input name="tip" value="3" />
      <input name="password" value="hunter2" />
      <Button {...call(pay, 10).include('form').render(box)}>in form</Button>
      <Button {...call(pay, 10).render(box)}>closed</Button>
    </form>
    <Form id="search" action={call(say).on('input').render(box)} />
    <Form id="send" action={call(say).render(box)} />
  </Page>
)

const events = () => (
  <Page>
    <p id="loaded" {...call(say, 'loaded').on('load').render('this')} />
    <p id="hover" {...call(say, 'hovered').on('mouseenter', 'dblclick').render('this')}>
      Hover
    </p>
    <a href="/sign-in" {...call(say, 'linked').render(box)}>
      anchor
    </a>
    <p class="mt-[3000px]" id="far" {...call(say, 'seen').on('revealed').render('this')} />
  </Page>
)

const nested = () => (
  <Page>
    <div {...call(say, 'outer').append(list).repeats()}>
      <Button {...call(say, 'inner').append(list)}>
        <b>button</b>
      </Button>
      <label>
        <input type="checkbox" name="isOn" {...call(choose)} /> <b>tick</b>
      </label>
      <Form action={call(say, 'sent').append(list)} submit="send" />
      <p {...call(say, 'heard').on('saved')}>listener</p>
    </div>
  </Page>
)

const clock = () => <i>{state.value}</i>
const polling = () => <p {...call(clock).every(30).render('this')} />

const effects = () => (
  <Page>
    {Object.entries({ praise, scold, leave, again, afresh, download, announce, refuse, crash }).map(([name, fn]) => (
      <Button {...call(fn).render(box)}>{name}</Button>
    ))}
    <Button {...call(guarded).render(box)}>guarded</Button>
    <Button {...call(save, 'it').after(toast('Saved.'), refresh())}>after</Button>
    <Button {...call(refuse).after(toast('Saved.')).remove(box)}>after failing</Button>
    <p id="listener" {...call(say, 'heard').on('saved').append('this')} />
    <input id="draft" />
    <script>{'window.runs = (window.runs ?? 0) + 1'}</script>
  </Page>
)

function part(ctx: Context, n: number) {
  const request = hx.request(ctx)
  if (n === 2) hx.reply(ctx, { retarget: list, reswap: 'append', trigger: { told: { text: 'é中' } } })
  if (n === 3) return fail('NO', { message: 'No part.' })
  return <i id="part">{request ? `${request.type} ${request.source}` : 'whole'}</i>
}

const direct = () => (
  <Page>
    <Button id="asker" {...hx({ get: link(part, 0), vals: { n: 1 }, target: box, pushUrl: true })}>
      get
    </Button>
    <Button {...hx({ get: link(part, 2), target: box })}>reply</Button>
    <Button {...hx({ get: link(part, 3), target: box, pushUrl: true })}>failing</Button>
    <Button {...hx({ get: '/api/markup', target: box })}>json</Button>
  </Page>
)

const mistakes: Record<string, () => Child> = {
  unregistered: () => <Button {...call(unregistered)} />,
  query: () => <Button {...call(plainQuery)} />,
  markup: () => <Button {...call(save, 'it').render(box)} />,
  argument: () => <Button {...call(short, 'long')} />,
  // @ts-expect-error
  incomplete: () => <Button {...call(say)} />,
  id: () => <p {...box} id="other" />,
}

export const api = { save, plainQuery: query(plainQuery), markup: query(() => '<b>bold</b>') }
export const actions = {
  ...{ say, choose, several, slowly, wipe, empty, pay, total, sizeOf, kinds, clock, short },
  ...{ praise, scold, leave, again, afresh, download, announce, refuse, guarded, crash },
}
export const pages = {
  '/placing': placing,
  '/fields': fields,
  '/events': events,
  '/nested': nested,
  '/polling': polling,
  '/effects': effects,
  '/direct': direct,
  '/part': part,
  '/mistakes/:name': (name: string) => mistakes[name]?.(),
  '/bound': (text: string) => <Button {...call(say, text)} />,
}
