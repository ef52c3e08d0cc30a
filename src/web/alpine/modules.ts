// This file runs on the server and in the browser. In the browser, `kingpost/alpine` resolves to this file alone.

/** The magic properties that Alpine adds to `this` in a component. Cast to a DOM type where you need a specific one. */
export interface AlpineMagics {
  readonly $el: BrowserElement
  readonly $root: BrowserElement
  readonly $refs: Record<string, BrowserElement>
  // biome-ignore lint/suspicious/noExplicitAny: stores are registered by name, anywhere
  readonly $store: Record<string, any>
  readonly $bridge: {
    call<Result = unknown>(name: string, params?: object): Promise<Result>
    batch(
      calls: { method: string; params?: object }[],
    ): Promise<({ ok: true; data: unknown } | { ok: false; error: { code: string; message: string } })[]>
    stream<Value = unknown>(
      name: string,
      params?: object,
      onValue?: (value: Value) => void,
    ): AsyncIterable<Value> & { close(): void }
  }
  $dispatch(name: string, detail?: unknown): void
  $nextTick(callback?: () => void): Promise<void>
  $watch<Value = unknown>(path: string, callback: (value: Value, old: Value) => void): void
  $id(name: string, key?: string | number): string
}

/** `HTMLElement` if the project includes the DOM types, and otherwise `unknown`. */
export type BrowserElement = typeof globalThis extends { HTMLElement: { prototype: infer Element } } ? Element : unknown

/** An Alpine component that is defined in a browser file. Pass it to `x.component`. */
export interface AlpineComponent<Values extends unknown[] = never> {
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
 * Defines an Alpine component. Call it in a browser file, whose name ends in `.browser.ts`. A page loads that file on
 * first use.
 *
 * @example export const counter = defineComponent('counter', (count: number) => ({ count, add() { this.count++ } }))
 */
export function defineComponent<Values extends unknown[], State extends object>(
  name: string,
  setUp: (...values: Values) => State & ThisType<State & AlpineMagics>,
): AlpineComponent<Values> {
  register('data', name, setUp)
  return { name, '~setUp': setUp }
}

/** Defines `$store.name`. Call it in a browser file. In the browser, it returns the reactive store. */
export function defineStore<State extends object>(name: string, state: State): State {
  register('store', name, state)
  return (getAlpine()?.store(name, undefined) as State | undefined) ?? state
}

/** Defines the directive `x-name`. Call it in a browser file. */
export function defineDirective(name: string, handler: DirectiveHandler): void {
  register('directive', name, handler)
}

/** Defines the magic property `$name`. Call it in a browser file. */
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
