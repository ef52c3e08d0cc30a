export function readCookie(name: string): string | undefined {
  return document.cookie
    .split('; ')
    .find((each) => each.startsWith(`${name}=`))
    ?.slice(name.length + 1)
}

/** The header for an app with `csrf: { token: true }`. */
export function createCsrfHeader(): Record<string, string> {
  const token = readCookie('csrf_token')
  return token ? { 'x-csrf-token': token } : {}
}
