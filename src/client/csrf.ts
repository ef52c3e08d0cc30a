/**
 * Copies the `csrf_token` cookie to the `x-csrf-token` header. If the cookie does not exist yet, this function creates
 * it, because the server accepts a token that the caller generated.
 */
export function addCsrfToken(headers: Headers): void {
  if (headers.has('x-csrf-token')) return

  const { document } = globalThis as { document?: { cookie: string } }
  const cookies = document ? document.cookie : headers.get('cookie')
  let token = /(?:^|; *)csrf_token=([^;]+)/.exec(cookies ?? '')?.[1]

  if (!token) {
    token = crypto.getRandomValues(new Uint32Array(4)).join('-')
    if (document) Object.assign(document, { cookie: `csrf_token=${token}; Path=/; SameSite=Lax` })
    else headers.set('cookie', `${cookies ? `${cookies}; ` : ''}csrf_token=${token}`)
  }
  headers.set('x-csrf-token', token)
}
