import library from 'htmx.org'

/** htmx's context object for a swap. */
export interface SwapContext {
  sourceElement: HTMLElement
  target: Element
  swap: string
  /** The response text, and the page title that htmx found in it. */
  text?: string
  title?: string
  /** The history update that the element's attributes or the response's headers ask for. */
  push?: string
  replace?: string
  hx?: { pushurl?: string; replaceurl?: string }
  /** Added by Kingpost. True for a background update, such as a poll, which must not disturb the visitor. */
  isQuiet?: boolean
  /** Added by Kingpost. True when a form gets new content that was rendered from its current values. */
  isRedraw?: boolean
  /** Added by Kingpost. Receives the parsed markup before it is inserted. */
  editFragment?(fragment: DocumentFragment): void
}

/** htmx's context object for a request and the swap that follows it. */
export interface RequestContext extends SwapContext {
  sourceEvent?: Event
  request: RequestInit & { headers: Record<string, string> }
  fetch(url: string, init: RequestInit): Promise<Response>
  /** Added by Kingpost. Runs after the markup has been inserted. */
  finish?(): void
}

export interface SwapTask {
  fragment: DocumentFragment
  target: Element | null
  swapSpec: { style: string }
}

export interface SwapDetail {
  ctx: SwapContext
  tasks: SwapTask[]
}

/** The members of htmx that Kingpost uses. htmx's own type declarations lack some of them. */
interface Htmx {
  config: { defaultTimeout: number; history: boolean }
  registerExtension(name: string, hooks: object): void
  process(root: Element): void
  swap(context: SwapContext & { text: string }): Promise<void>
}

export const htmx: Htmx = library as unknown as Htmx

// htmx's timeout is turned off, because the server has its own timeouts and an upload may take a long time.
htmx.config.defaultTimeout = 0
