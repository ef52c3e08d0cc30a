// The UI components' scripts use only htmx's DOM events and never import htmx, so they also work on pages without it.

export interface UiSwapDetail {
  ctx: {
    sourceElement: Element
    sourceEvent?: Event
    request?: { body?: FormData | URLSearchParams | null }
    response?: { status: number }
    /** The whole response text. A task may have only a part of it. */
    text: string
    /** True for a background update, such as a poll or a live region. */
    isQuiet?: boolean
    /** True when a form gets new content that was rendered from its current values. */
    isRedraw?: boolean
    /** Set only if Kingpost rendered the response and accepted it for a swap. */
    finish?: unknown
  }
  tasks: UiSwapTask[]
}

export interface UiSwapTask {
  fragment: DocumentFragment
  target: Element | null
  swapSpec: { style: string }
}

/**
 * Runs `listener` before each swap, while the parsed markup can still be changed. Listeners with `first` run before all
 * other listeners.
 */
export function beforeSwap(listener: (swap: UiSwapDetail) => void, { first = false } = {}): void {
  addEventListener('htmx:before:swap', (event) => listener((event as CustomEvent<UiSwapDetail>).detail), first)
}

/**
 * Runs `listener` now, and whenever the page may have changed. That includes the very end of each request, because a
 * form is reset only then.
 */
export function onRender(listener: () => void): void {
  listener()
  for (const name of ['htmx:after:swap', 'htmx:finally:request']) addEventListener(name, listener)
}

/** Runs `listener` after htmx has built a request, while the request can still be changed. */
export function beforeRequest(listener: (source: Element, request: { action: string; body: FormData }) => void): void {
  addEventListener('htmx:config:request', (event) => {
    const { ctx } = (event as CustomEvent).detail
    listener(ctx.sourceElement, ctx.request)
  })
}
