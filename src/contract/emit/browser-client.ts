// A running app imports only this emitter. A bundler keeps every export of a file that `import()` names.
import type { Contract } from '../contract.ts'
import { emitJavaScriptClient } from './client.ts'

/** Returns the client for a page with no bundler. That client calls the server that it was loaded from. */
export function emitBrowserClient(contract: Contract, ownPath: string): string {
  return emitJavaScriptClient(
    contract,
    `/^http/.test(import.meta.url) ? import.meta.url.split(${JSON.stringify(ownPath)})[0] : undefined`,
  )
}
