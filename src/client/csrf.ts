/** In a browser, repeats the `csrf_token` cookie as a header. A page that has none yet may make its own. */
export function addCsrfToken(headers: Headers): void {
  const { document } = globalThis as { document?: { cookie: string } }
  if (!document) return

  let token = /(?:^|; )csrf_token=([^;]+)/.exec(document.cookie)?.[1]
  if (!token) {
    token = crypto.getRandomValues(new Uint32Array(4)).join('-')
    Object.assign(document, { cookie: `csrf_token=${token}; Path=/; SameSite=Lax` })
  }
  headers.set('x-csrf-token', token)
}
