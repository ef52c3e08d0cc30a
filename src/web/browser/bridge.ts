import type { Alpine } from 'alpinejs'
import { type BridgeError, type BridgeParams, createBridgeClient } from './bridge-client.ts'
import { addBridgeDirective } from './bridge-directive.ts'

/** `$store.bridge`: the state of the page's calls. */
interface BridgeStore {
  loading: boolean
  error: BridgeError | null
  lastResult: unknown
  call(name: string, params?: BridgeParams): Promise<unknown>
}

/** Alpine has this method, but its published types do not declare it. */
interface AlpineRemovalApi {
  onElRemoved(element: Element, listener: () => void): void
}

/** Adds `$bridge`, `x-bridge` and `$store.bridge` to Alpine. */
export function addBridge(
  alpine: Alpine,
  rpc: string,
  usesToken: boolean,
  credentials: RequestCredentials = 'same-origin',
): void {
  const client = createBridgeClient(rpc, usesToken, credentials)
  const { onElRemoved } = alpine as Alpine & AlpineRemovalApi
  let inFlight = 0
  let latest: Promise<unknown> | undefined

  // An Alpine expression cannot catch errors, so the store's `call` never rejects and only sets `error`.
  alpine.store('bridge', {
    loading: false,
    error: null,
    lastResult: null,
    call: (name, params) => call(name, params).catch(() => {}),
  } satisfies BridgeStore)
  const store = alpine.store('bridge') as BridgeStore
  const call: BridgeStore['call'] = (name, params) => trackInStore(client.call(name, params))

  /** Records a call in the store. The store reflects the call that started last, not the call that ended last. */
  async function trackInStore<Value>(pending: Promise<Value>): Promise<Value> {
    latest = pending
    inFlight++
    Object.assign(store, { loading: true, error: null })
    try {
      const result = await pending
      if (pending === latest) store.lastResult = result
      return result
    } catch (error) {
      if (pending === latest) store.error = error as BridgeError
      throw error
    } finally {
      store.loading = --inFlight > 0
    }
  }

  alpine.magic('bridge', (element) => ({
    call,
    batch: (calls: Parameters<typeof client.batch>[0]) => trackInStore(client.batch(calls)),

    /** The stream stops when its element is removed. `onValue` exists because an Alpine expression cannot loop. */
    stream(name: string, params?: BridgeParams, onValue?: (value: unknown) => void) {
      const stop = new AbortController()
      const values = client.stream(name, params, stop.signal)
      const close = (): void => stop.abort()
      onElRemoved(element, close)

      if (onValue) forwardValues(values, onValue).catch((error) => Object.assign(store, { error }))
      return Object.assign(values, { close })
    },
  }))

  addBridgeDirective(alpine, call)
}

async function forwardValues(values: AsyncIterable<unknown>, onValue: (value: unknown) => void): Promise<void> {
  for await (const value of values) onValue(value)
}
