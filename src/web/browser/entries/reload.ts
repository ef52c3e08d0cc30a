// Runs under `kingpost dev`. Reloads the page when the app has a new version, or shows the error that stops the app.
const { socket: path = '', version } = (document.querySelector('script[data-socket]') as HTMLElement).dataset
let overlay: HTMLDialogElement | undefined
let attempts = 0

connect()

function connect(): void {
  const socket = new WebSocket(new URL(path, location.href).href.replace(/^http/, 'ws'))
  socket.onclose = waitForServer
  socket.onmessage = ({ data }) => {
    const message: { version: string; error?: string } = JSON.parse(data)
    attempts = 0
    if (message.version === version) return showError(message.error)

    socket.onclose = null
    location.reload()
  }
}

/** Polls over HTTP, because browsers delay a new WebSocket for longer after each failed connection. */
function waitForServer(): void {
  const handleResponse = ({ headers, status }: Response): void => {
    const running = headers.get('kingpost-version')
    if (running === version) connect()
    // This response comes from a proxy that cannot reach the server.
    else if (!running && status >= 502) waitForServer()
    else location.reload()
  }
  setTimeout(() => fetch(path, { method: 'HEAD' }).then(handleResponse, waitForServer), attempts++ < 250 ? 40 : 1000)
}

function showError(error: string | undefined): void {
  overlay?.remove()
  if (!error) return

  overlay = createStyledElement(
    'dialog',
    `margin:auto;box-sizing:border-box;width:min(60rem,92vw);padding:1.5rem;border:0;border-top:4px solid #f87171;
    border-radius:.5rem;outline:0;background:#18181b;color:#fafafa;box-shadow:0 0 0 100vmax #0008;
    font:14px/1.6 system-ui,sans-serif`,
    createStyledElement('h1', 'margin:0;font-size:18px;font-weight:600;color:#fca5a5', 'The app cannot start'),
    createStyledElement(
      'pre',
      'margin:1rem 0;font-family:ui-monospace,monospace;white-space:pre-wrap;overflow-wrap:anywhere',
      error,
    ),
    createStyledElement('p', 'margin:0;color:#a1a1aa', 'This page reloads when you save a fix.'),
  )
  overlay.id = 'kingpost-error'
  // The overlay goes outside the body, so that no swap removes it.
  document.documentElement.append(overlay)
  overlay.showModal()
}

/** A Content Security Policy can block the `style` attribute, but not `style.cssText`. */
function createStyledElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  style: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  element.style.cssText = style
  element.append(...children)
  return element
}

export {}
