import type { PageManifest } from './protocol.ts'

/** Reads the manifest from its `<meta>` tag. Returns undefined for a page that Kingpost did not serve. */
export function readManifest(root: ParentNode = document): PageManifest | undefined {
  const text = root.querySelector('meta[name=kingpost]')?.getAttribute('content')
  return text ? JSON.parse(text) : undefined
}
