import { type Context, fail, type MinLength, query } from 'kingpost'
import { type Child, call, target } from 'kingpost/html'
import './counter.browser.ts'
import { Site } from './navigation.tsx'
import { Button, changed, note, state } from './state.tsx'

const slot = target('slot')

const counter = () => (
  <div {...slot} x-data="counter(5)">
    <output x-text="count" />
    <Button x-on:click="add()">more</Button>
  </div>
)

const inline = () => <output x-data="{ text: 'from Alpine' }" x-text="text" />
const made = () => <i>called</i>

function widget(round: number): Child {
  return (
    <div {...slot} x-data="{ count: 0, isOpen: false, items: ['a', 'b'] }">
      <h2>{round}</h2>
      <output x-text="count" />
      <Button x-on:click="count++">more</Button>
      <Button x-on:click="isOpen = !isOpen">toggle</Button>
      <p x-show="isOpen">shown</p>
      <ul>
        <template x-for="item in items">
          <li x-text="item" />
        </template>
      </ul>
      <template x-if="isOpen">
        <Button {...call(made)}>made by Alpine</Button>
      </template>
      <span {...{ 'x-bridge.load': "greet:['once']" }} />
      <Button {...call(widget, round + 1).replace(slot)}>morph</Button>
    </div>
  )
}

const plain = () => (
  <main>
    <div {...slot}>
      <output />
    </div>
    <Button {...call(counter).replace(slot)}>morph in</Button>
    <Button {...call(counter).append(target('end'))}>append</Button>
    <Button {...call(inline).render(slot)}>inline</Button>
    <div {...target('end')} />
  </main>
)

const bridge = () => (
  <main x-data="{ name: 'Ada', outcome: '' }">
    <div {...{ 'x-on:bridge:success': 'outcome = $event.detail', 'x-on:bridge:error': 'outcome = $event.detail.code' }}>
      <input id="name" x-model="name" />
      <Button {...{ 'x-bridge.click': 'greet:{ name }' }}>greet</Button>
      <Button {...{ 'x-bridge': "echo:{ value: { name, list: [name, name, name], text: '{ a, b }' } }" }}>echo</Button>
      <form {...{ 'x-bridge': 'greet:[name]' }}>
        <button type="submit">submit</button>
      </form>
    </div>
    <Button x-on:click="$store.bridge.call('greet', { name: name })">store</Button>
    <output x-text="outcome" />
    <p id="loading" x-text="$store.bridge.loading" />
    <p id="last" x-text="$store.bridge.lastResult" />
    <p id="error" x-text="$store.bridge.error ? $store.bridge.error.code : ''" />
    <div id="caller" x-data="caller">
      <Button x-on:click="one()">one</Button>
      <Button x-on:click="both()">both</Button>
      <Button x-on:click="loop()">loop</Button>
      <Button x-on:click="follow()">follow</Button>
      <p id="text" x-text="text" />
    </div>
  </main>
)

async function greet(name: string & MinLength<1>) {
  await note(name)
  return `Hello, ${name}`
}

async function* countTo(last: number) {
  for (let count = 1; count <= last; count++) yield count
  throw fail('ENOUGH', { message: ' is enough' })
}

async function* watch(ctx: Context) {
  const changes = changed.subscribe(ctx)
  state.streams++
  try {
    await changes.ready
    yield state.value
    yield* changes
  } finally {
    state.streams--
  }
}

export const api = {
  greet,
  echo: (value: unknown) => JSON.stringify(value),
  whoAmI: (ctx: Context) => `${ctx.user?.id}`,
  countTo: query(countTo),
  watch: query(watch),
}
export const actions = { alpine: { counter, inline, widget, made } }
export const pages = {
  '/alpine/plain': plain,
  '/alpine/widget': () => widget(0),
  '/alpine/page': () => <Site title="Alpine">{counter()}</Site>,
  '/alpine/bridge': bridge,
}
