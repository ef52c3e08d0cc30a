import library from 'htmx.org'

/** What htmx knows of a swap. */
export interface SwapContext {
  sourceElement: HTMLElement
  target: Element
  swap: string
  /** The reply, and what it would make the page's title. */
  text?: string
  title?: string
  /** What the element or the reply's headers ask of the history. */
  push?: string
  replace?: string
  hx?: { pushurl?: string; replaceurl?: string }
  /** Ours: the visitor did not ask for this markup, so it must not disturb them. */
  isQuiet?: boolean
  /** Ours: sees the markup before it goes in. */
  editFragment?(fragment: DocumentFragment): void
}

/** What htmx knows of a request, and of the swap that follows. */
export interface RequestContext extends SwapContext {
  sourceEvent?: Event
  request: RequestInit & { headers: Record<string, string> }
  fetch(url: string, init: RequestInit): Promise<Response>
  /** Ours: what is left to do once the markup is in. */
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

/** The parts that we use, of which its own declarations lack some. */
interface Htmx {
  config: { defaultTimeout: number; history: boolean }
  registerExtension(name: string, hooks: object): void
  process(root: Element): void
  swap(context: SwapContext & { text: string }): Promise<void>
}

export const htmx: Htmx = library as unknown as Htmx

// The server has its own timeouts, and an upload may take as long as it needs.
htmx.config.defaultTimeout = 0
