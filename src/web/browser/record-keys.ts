// The server and the browser scripts both import this file.

const idName = /^_?(id|uuid|key|slug)$|[a-z]I[dD]$|[_.]id$/
/** Values with these names change while the record stays the same. */
const volatileName = /version|revision|^_?rev$|etag|updated|modified|timestamp|nonce|csrf|token|^step$/i

/**
 * Picks the named values that say which record a call or a form is for. If one is named `id`, only ids count. Otherwise
 * any value may be the key.
 */
export function pickRecordKeys<Value>(entries: [name: string, value: Value][]): [string, Value][] {
  const hasId = entries.some(([name]) => name === 'id')
  return entries.filter(([name]) => (hasId ? idName.test(name) : !volatileName.test(name)))
}
