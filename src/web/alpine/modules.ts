// This file runs on the server and in the browser. In the browser, `kingpost/alpine` resolves to this file alone.

/** The magic properties that Alpine adds to `this` in a component. Cast to a DOM type where you need a specific one. */
export interface AlpineMagics {
  /** The current element. */
  readonly $el: BrowserElement
  /** The nearest element with `x-data`. */
  readonly $root: BrowserElement
  /** The elements of this component that have `x-ref`, by name. */
  readonly $refs: Record<string, BrowserElement>
  /**
   * The stores by name. `$store.bridge` reports on all the API calls of the page:
   *
   * - `loading` is true while any call or batch is in flight.
   * - `lastResult` and `error` hold the outcome of the call that began last. The next call clears `error`.
   * - `call(name, params)` never rejects. After a failure it resolves to `undefined`, and sets `error`.
   */
  // biome-ignore lint/suspicious/noExplicitAny: stores are registered by name, anywhere
  readonly $store: Record<string, any>
  /**
   * Calls the app's API by name. `params` is an object for arguments by name, or an array for arguments by position.
   * Results are plain JSON, so a `Date` is a string.
   *
   * A failure is `{ code, message, data?, issues? }`. Its code is `NETWORK_ERROR` if the connection fails, and
   * `BAD_RESPONSE` for a response such as a proxy's error page.
   */
  readonly $bridge: {
    /** Calls one function. The promise rejects with the failure. */
    call<Result = unknown>(name: string, params?: object): Promise<Result>
    /** Makes several calls in one request, and returns the outcome of each. */
    batch(
      calls: { method: string; params?: object }[],
    ): Promise<({ ok: true; data: unknown } | { ok: false; error: { code: string; message: string } })[]>
    /**
     * Reads a stream until `close()` is called or the element leaves the page. With `onValue`, that function gets the
     * values, and a failure goes to `$store.bridge.error`. Each stream is a request of its own and does not reconnect.
     * Over HTTP/1.1, a browser allows six at once.
     */
    stream<Value = unknown>(
      name: string,
      params?: object,
      onValue?: (value: Value) => void,
    ): AsyncIterable<Value> & { close(): void }
  }
  /** Fires a bubbling event with this `detail`. */
  $dispatch(name: string, detail?: unknown): void
  /** Waits until Alpine has updated the page. */
  $nextTick(callback?: () => void): Promise<void>
  /** Calls `callback` whenever the property at `path` changes. */
  $watch<Value = unknown>(path: string, callback: (value: Value, old: Value) => void): void
  /** Returns an id that is unique in the page. */
  $id(name: string, key?: string | number): string
}

/** `HTMLElement` if the project includes the DOM types, and otherwise `unknown`. */
export type BrowserElement = typeof globalThis extends { HTMLElement: { prototype: infer Element } } ? Element : unknown

/** An Alpine component that is defined in a browser file. Pass it to `x.component`. */
export interface AlpineComponent<Values extends unknown[] = never> {
  /** The name under which `x-data` finds the component. */
  readonly name: string
  readonly '~setUp': (...values: Values) => object
}

/** The callback that implements a custom directive: https://alpinejs.dev/advanced/extending */
export type DirectiveHandler = (
  element: BrowserElement,
  directive: { value: string; modifiers: string[]; expression: string },
  tools: {
    evaluate<Value = unknown>(expression: string): Value
    evaluateLater<Value = unknown>(expression: string): (receive: (value: Value) => void) => void
    effect(run: () => void): void
    cleanup(run: () => void): void
  },
) => void

type AlpineRegistry = Record<'data' | 'store' | 'directive' | 'magic', (name: string, value: unknown) => unknown>

/**
 * Defines an Alpine component. In its methods, `this` has the state and Alpine's magics. Call it in a browser file,
 * whose name ends in `.browser.ts`. The browser fetches the file when an element first uses `x.component(counter, 5)`
 * or `x-data="counter(5)"`, and that element waits for it.
 *
 * - A browser file and everything that it imports are public.
 * - From Kingpost, it can import only `defineComponent`, `defineStore`, `defineDirective` and `defineMagic`, each under
 *   its own name. It cannot import CSS.
 * - Its top level also runs on the server. Use `document`, and `await import()` a library that needs a browser, only in
 *   `init()` and other methods.
 * - Write each name as a plain string. A name that is computed, defined twice, or defined in another kind of file stops
 *   the start.
 *
 * @example
 * ```ts
 * // counter.browser.ts
 * import { defineComponent } from 'kingpost/alpine'
 *
 * export const counter = defineComponent('counter', (count: number) => ({
 *   count,
 *   add() {
 *     this.count++
 *   },
 * }))
 * ```
 */
export function defineComponent<Values extends unknown[], State extends object>(
  name: string,
  setUp: (...values: Values) => State & ThisType<State & AlpineMagics>,
): AlpineComponent<Values> {
  register('data', name, setUp)
  return { name, '~setUp': setUp }
}

/**
 * Defines `$store.name`. Call it in a browser file, which is loaded when markup or another browser file names the
 * store. In the browser, it returns the reactive store.
 *
 * @example
 * ```ts
 * // cart.browser.ts
 * import { defineStore } from 'kingpost/alpine'
 *
 * export const cart = defineStore('cart', { count: 0 })
 * ```
 */
export function defineStore<State extends object>(name: string, state: State): State {
  register('store', name, state)
  return (getAlpine()?.store(name, undefined) as State | undefined) ?? state
}

/**
 * Defines the directive `x-name`, as `Alpine.directive` does. Call it in a browser file, which is loaded when an
 * element has the directive.
 *
 * @example
 * ```ts
 * // log.browser.ts
 * import { defineDirective } from 'kingpost/alpine'
 *
 * defineDirective('log', (_element, { expression }, { evaluate }) => console.log(evaluate(expression)))
 * ```
 */
export function defineDirective(name: string, handler: DirectiveHandler): void {
  register('directive', name, handler)
}

/**
 * Defines the magic property `$name`. Call it in a browser file, which is loaded when markup or another browser file
 * names the property.
 *
 * @example
 * ```ts
 * // now.browser.ts
 * import { defineMagic } from 'kingpost/alpine'
 *
 * defineMagic('now', () => new Date().toLocaleTimeString())
 * ```
 */
export function defineMagic(name: string, get: (element: BrowserElement) => unknown): void {
  register('magic', name, get)
}

function register(kind: keyof AlpineRegistry, name: string, value: unknown): void {
  if (!(kind === 'directive' ? /^[a-z][a-z\d-]*$/ : /^[a-z]\w*$/i).test(name))
    throw new TypeError(`${JSON.stringify(name)} cannot be a name in Alpine. Use letters and digits.`)
  getAlpine()?.[kind](name, value)
}

function getAlpine(): AlpineRegistry | undefined {
  return (globalThis as { Alpine?: AlpineRegistry }).Alpine
}
