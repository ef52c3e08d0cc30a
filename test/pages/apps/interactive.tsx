import { createApp } from 'kingpost'
import { call, Form, toggleTheme } from 'kingpost/html'
import './cart.browser.ts'
import './counter.browser.ts'
import './shop window.browser.ts'

const Counter = () => (
  <button type="button" id="counter" x-data="counter(5)" x-on:click="add()" x-bind:class="look">
    <span x-text="count" />
  </button>
)

const bring = () => <Counter />
const save = (note: string) => note

export const options = {
  actions: { bring, save },
  pages: {
    '/': () => (
      <main class="p-1 dark:p-2">
        <button type="button" id="toggle" {...toggleTheme()}>
          Toggle
        </button>
        <button type="button" id="system" {...toggleTheme('system')}>
          System
        </button>
      </main>
    ),
    '/form': () => <Form action={save} />,
    '/inline': () => (
      <div x-data="{ open: false }">
        <button type="button" x-on:click="open = !open">
          Open
        </button>
        <p id="faded" x-cloak x-show="open" x-transition>
          Faded
        </p>
        <p id="folded" x-cloak x-show="open" x-collapse>
          Folded
        </p>
      </div>
    ),
    '/counter': () => <Counter />,
    '/store': () => <p x-data x-text="$store.cart.items" />,
    '/directive': () => (
      <div x-data="{ word: 'hi' }">
        <p x-shout="word" />
      </div>
    ),
    '/magic': () => <p x-data x-text="$answer" />,
    '/buyer': () => <button type="button" x-data="buyer" x-on:click="buy()" x-text="bought" />,
    '/later': () => (
      <div x-data="{ open: false }">
        <button type="button" x-on:click="open = true">
          Open
        </button>
        <template x-if="open">
          <Counter />
        </template>
      </div>
    ),
    '/swapped': () => (
      <button type="button" {...call(bring).replace('this')}>
        Bring
      </button>
    ),
  },
}

export default createApp(options)
