/**
 * Lists the path or URL of each file on the stack, starting with the caller's own. It reads the raw call sites, because
 * the text of a stack may have been rewritten by a source map.
 */
export function listCallerFiles(): string[] {
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = (_, sites) => sites.slice(1).map((site) => site.getFileName() ?? '')
  const files: unknown = new Error().stack
  Error.prepareStackTrace = prepareStackTrace
  // The URL of a bundle has a query while Vitest measures coverage.
  return Array.isArray(files) ? files.map((file) => file.replace(/\.mjs\?.*/, '.mjs')) : []
}
