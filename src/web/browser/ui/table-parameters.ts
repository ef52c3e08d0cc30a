// The server and the table's script both import this file.

/** Whether a query parameter is part of a table's state. Its name may be written as `a.b` or `a[b]`. */
export function isTableParameter(name: string, prefix: string): boolean {
  const dotted = name.replaceAll('[', '.').replaceAll(']', '')
  const start = prefix && `${prefix}.`
  return dotted.startsWith(start) && /^(sort$|order$|search$|page$|filter\.)/.test(dotted.slice(start.length))
}
