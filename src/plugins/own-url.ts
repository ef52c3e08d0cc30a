/**
 * The URL that this folder's browser files are relative to. A bundled app has those files compiled already, and may have
 * no `import.meta.url`. Bundlers would also copy a file if `new URL()` named `import.meta.url` itself.
 */
export const ownUrl: string = import.meta.url || 'file:///'
