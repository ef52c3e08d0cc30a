/**
 * Lists the Alpine stores and magics that `code` uses, as keys of the manifest's `modules`. The bundler imports this
 * function too.
 */
export function listStoreAndMagicKeys(code: string): string[] {
  const uses = code.matchAll(/\$store(?:\??\.|\[["'])(\w+)|\$(\w+)/g)
  return [...uses].map(([, store, magic]) => (store ? `store ${store}` : `magic ${magic}`))
}
