/** Where a caller sends its credentials: in `Authorization` with one of two schemes, or in a named header or cookie. */
export type Credential = 'bearer' | 'basic' | { header: string } | { cookie: string }

export const credentialForms = "'bearer', 'basic', { header: name } or { cookie: name }"

export function isCredential(value: unknown): value is Credential {
  if (typeof value === 'string') return value === 'bearer' || value === 'basic'

  const [[location, name] = [], ...others] = Object.entries(Object(value))
  const isName = typeof name === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(name)
  return (location === 'header' || location === 'cookie') && isName && others.length === 0
}
