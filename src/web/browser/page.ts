import type { Manifest } from './protocol.ts'

/** The manifest of the page as it was loaded. A page that Kingpost did not serve has none. */
export function readManifest(root: ParentNode = document): Manifest | undefined {
  const text = root.querySelector('meta[name=kingpost]')?.getAttribute('content')
  return text ? JSON.parse(text) : undefined
}
