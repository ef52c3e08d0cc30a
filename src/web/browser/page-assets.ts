import { readManifest } from './manifest.ts'
import { createSheetUrl, maxExtrasLength, type PageManifest } from './protocol.ts'

/** The current page's manifest. It is updated whenever a swap loads more assets. */
export const pageManifest: PageManifest = readManifest() as PageManifest

const scriptLoads = new Map<string, unknown>(Object.keys(pageManifest.scripts).map((name) => [name, undefined]))
let sheetUpdate: Promise<unknown> = Promise.resolve()

/** Loads the CSS rules and scripts that `html` needs. Returns `html` with its nonce replaced by this page's nonce. */
export async function loadAssets(html: string, manifest: PageManifest): Promise<string> {
  if (manifest.modules) {
    pageManifest.modules = manifest.modules
    document.querySelector('meta[name=kingpost]')?.setAttribute('content', JSON.stringify(pageManifest))
  }
  for (const [name, url] of Object.entries(manifest.scripts))
    if (!scriptLoads.has(name))
      scriptLoads.set(
        name,
        import(url).catch(() => scriptLoads.delete(name)),
      )

  sheetUpdate = sheetUpdate.then(() => updateSheet(manifest))
  await Promise.all([sheetUpdate, ...scriptLoads.values()])

  const { nonce } = document.querySelector('script[nonce]') as HTMLElement
  return html.replaceAll(` nonce="${manifest.nonce}"`, ` nonce="${nonce}"`)
}

/** Replaces the whole stylesheet. Appending rules would be wrong, because their order decides which rule wins. */
function updateSheet({ sheet, extras }: PageManifest): Promise<void> | undefined {
  const link = document.getElementById('kingpost-sheet') as HTMLLinkElement
  let all = [...new Set([...extras, ...pageManifest.extras])]
  if (all.length === pageManifest.extras.length && sheet === pageManifest.sheet) return undefined

  const isInUse = (name: string): boolean => extras.includes(name) || document.getElementsByClassName(name).length > 0
  if (encodeURIComponent(all.join('_')).length > maxExtrasLength) all = all.filter(isInUse)

  return new Promise((resolve) => {
    const next = Object.assign(link.cloneNode() as HTMLLinkElement, { href: createSheetUrl(sheet, all) })
    next.onload = next.onerror = (event) => {
      const isLoaded = (event as Event).type === 'load'
      if (isLoaded) Object.assign(pageManifest, { sheet, extras: all })
      ;(isLoaded ? link : next).remove()
      resolve()
    }
    link.after(next)
  })
}
