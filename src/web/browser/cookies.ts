export function readCookie(name: string): string | undefined {
  return document.cookie
    .split('; ')
    .find((each) => each.startsWith(`${name}=`))
    ?.slice(name.length + 1)
}

/** Returns the CSRF header for an app with `csrf: { token: true }`, or no headers if there is no token cookie. */
export function createCsrfHeader(): Record<string, string> {
  const token = readCookie('csrf_token')
  return token ? { 'x-csrf-token': token } : {}
}
