import type { Alpine } from 'alpinejs'
import { type BridgeError, createBridgeClient, type Params } from './bridge-client.ts'

/** What the calls of a page have come to. */
interface BridgeStore {
  loading: boolean
  error: BridgeError | null
  lastResult: unknown
  call(name: string, params?: Params): Promise<unknown>
}

/** Gives Alpine `$bridge`, `x-bridge` and `$store.bridge`. */
export function addBridge(alpine: Alpine, rpc: string, usesToken: boolean): void {
  const client = createBridgeClient(rpc, usesToken)
  let inFlight = 0

  // An expression has no way to catch, so the store's own call leaves its failure in `error`.
  alpine.store('bridge', {
    loading: false,
    error: null,
    lastResult: null,
    call: (name, params) => call(name, params).catch(() => {}),
  } satisfies BridgeStore)
  const store = alpine.store('bridge') as BridgeStore
  const call: BridgeStore['call'] = (name, params) => noted(client.call(name, params))

  async function noted<Value>(work: Promise<Value>): Promise<Value> {
    Object.assign(store, { loading: ++inFlight > 0, error: null })
    try {
      store.lastResult = await work
      return work
    } catch (error) {
      store.error = error as BridgeError
      throw error
    } finally {
      store.loading = --inFlight > 0
    }
  }

  alpine.magic('bridge', (element) => ({
    call,
    batch: (calls: Parameters<typeof client.batch>[0]) => noted(client.batch(calls)),

    /** It stops when its element leaves the page. Each value is also an event, for where an expression cannot loop. */
    stream(name: string, params?: Params, onValue?: (value: unknown) => void) {
      const stop = new AbortController()
      const values = client.stream(name, params, stop.signal)
      ;(alpine as unknown as { onElRemoved(element: Element, listener: () => void): void }).onElRemoved(element, () =>
        stop.abort(),
      )

      if (onValue) relay(values, onValue).catch((error) => Object.assign(store, { error }))
      return Object.assign(values, { close: () => stop.abort() })
    },
  }))

  alpine.directive('bridge', (element, { modifiers, expression }, { evaluate, cleanup }) => {
    const [, name = '', params] = /^\s*([^:\s]+)\s*(?::([\s\S]+))?$/.exec(expression) ?? []
    const [event = element.matches('form') ? 'submit' : 'click'] = modifiers
    const tell = (kind: string, detail: unknown): unknown =>
      element.dispatchEvent(new CustomEvent(`bridge:${kind}`, { detail, bubbles: true }))

    async function run(cause?: Event): Promise<void> {
      if (cause?.type === 'submit' || (cause?.type === 'click' && element.matches('a, form button')))
        cause.preventDefault()
      if (element.ariaBusy && (event === 'click' || event === 'submit')) return

      element.ariaBusy = 'true'
      element.toggleAttribute('data-loading', true)
      const outcome = await call(name, params ? evaluate<Params>(params) : undefined).then(
        (result): [string, unknown] => ['success', result],
        (error): [string, unknown] => ['error', error],
      )
      element.ariaBusy = null
      element.toggleAttribute('data-loading', false)
      tell(...outcome)
    }

    if (event === 'load') alpine.nextTick(run)
    else element.addEventListener(event, run)
    cleanup(() => element.removeEventListener(event, run))
  })
}

async function relay(values: AsyncIterable<unknown>, onValue: (value: unknown) => void): Promise<void> {
  for await (const value of values) onValue(value)
}
