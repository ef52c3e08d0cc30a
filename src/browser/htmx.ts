import library from 'htmx.org'

/** What htmx knows of one request, or of one swap. */
export interface HtmxContext {
  sourceElement: HTMLElement
  target: Element
  swap: string
  request: RequestInit & {
    action: string
    method: string
    headers: Record<string, string>
    form?: HTMLFormElement | null
  }
  fetch(url: string, init: RequestInit): Promise<Response>
  /** Ours: the visitor did not ask for this markup, so it must not disturb them. */
  isQuiet?: boolean
  /** Ours: what is left to do once the markup is in. */
  finish?(): void
}

export interface SwapTask {
  fragment: DocumentFragment
  target: Element | null
}

/** The parts that we use, of which its own declarations lack some. */
interface Htmx {
  config: { defaultTimeout: number }
  registerExtension(name: string, hooks: object): void
  ajax(method: string, url: string, options: object): Promise<void>
  swap(context: object): Promise<void>
}

export const htmx: Htmx = library as unknown as Htmx
