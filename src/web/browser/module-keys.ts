/** The stores and magics that some code names, as keys of the manifest's `modules`. The bundler imports this too. */
export function storesAndMagicsIn(code: string): string[] {
  const uses = code.matchAll(/\$store(?:\??\.|\[["'])(\w+)|\$(\w+)/g)
  return [...uses].map(([, store, magic]) => (store ? `store ${store}` : `magic ${magic}`))
}
