// Under `kingpost dev`: reloads the page when there is a new version of the app, and shows why there is none.
const { socket: path = '', version } = (document.querySelector('script[data-socket]') as HTMLElement).dataset
let overlay: HTMLDialogElement | undefined

connect(0)

function connect(attempt: number): void {
  const socket = new WebSocket(new URL(path, location.href).href.replace(/^http/, 'ws'))
  let next = attempt + 1

  socket.onmessage = ({ data }) => {
    const news: { version: string; error?: string } = JSON.parse(data)
    next = 0
    if (news.version !== version) location.reload()
    else show(news.error)
  }
  // Browsers hold back a socket for longer after each one that fails, so it asks over HTTP until the server is there.
  socket.onclose = () => waitForServer(next)
}

function waitForServer(attempt: number): void {
  const ask = (): unknown =>
    fetch(path, { method: 'HEAD' }).then(
      () => connect(attempt),
      () => waitForServer(attempt + 1),
    )
  setTimeout(ask, attempt < 100 ? 40 : 1000)
}

function show(error: string | undefined): void {
  overlay?.remove()
  if (!error) return

  overlay = document.createElement('dialog')
  overlay.id = 'kingpost-error'
  overlay.textContent = `The app cannot start. This page reloads when it can.\n\n${error}`
  overlay.style.cssText =
    'margin:auto;width:min(60rem,92vw);padding:1.5rem;border:0;border-top:4px solid #f87171;border-radius:.5rem;outline:0;' +
    'background:#18181b;color:#fafafa;font:14px/1.6 ui-monospace,monospace;white-space:pre-wrap;overflow-wrap:anywhere;box-shadow:0 0 0 100vmax #0008'
  document.documentElement.append(overlay)
  overlay.showModal()
}

export {}
