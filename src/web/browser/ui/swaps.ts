// The kit's scripts follow htmx by its DOM events alone, so that they work on a page that has none.

export interface UiSwapDetail {
  ctx: {
    sourceElement: Element
    sourceEvent?: Event
    response?: { status: number }
    /** The whole reply, of which a task may have only a part. */
    text: string
    /** The visitor did not ask for this markup. */
    isQuiet?: boolean
    /** It is set only for a reply that was accepted. */
    finish?: unknown
  }
  tasks: UiSwapTask[]
}

export interface UiSwapTask {
  fragment: DocumentFragment
  target: Element | null
  swapSpec: { style: string }
}

/** The markup is parsed, and can still be changed. Those that come `first` run before all the others. */
export function beforeSwap(listener: (swap: UiSwapDetail) => void, { first = false } = {}): void {
  addEventListener('htmx:before:swap', (event) => listener((event as CustomEvent<UiSwapDetail>).detail), first)
}

/** Runs now, and whenever the page may have changed. A form is emptied only at the very end of its request. */
export function onRender(listener: () => void): void {
  listener()
  for (const name of ['htmx:after:swap', 'htmx:finally:request']) addEventListener(name, listener)
}

/** The request is made up, and can still be changed. */
export function beforeRequest(listener: (source: Element, request: { action: string; body: FormData }) => void): void {
  addEventListener('htmx:config:request', (event) => {
    const { ctx } = (event as CustomEvent).detail
    listener(ctx.sourceElement, ctx.request)
  })
}
