import { readManifest } from './page.ts'
import { type Manifest, maxExtrasLength, sheetUrl } from './protocol.ts'

/** It is kept up to date with what has been loaded since. */
export const page: Manifest = readManifest() as Manifest

const loading = new Map<string, unknown>(Object.keys(page.scripts).map((name) => [name, undefined]))
let restyling: Promise<unknown> = Promise.resolve()

/** Loads the rules and scripts that some markup needs, and gives the markup with the nonce of this page. */
export async function prepare(html: string, manifest: Manifest): Promise<string> {
  if (manifest.modules) {
    page.modules = manifest.modules
    document.querySelector('meta[name=kingpost]')?.setAttribute('content', JSON.stringify(page))
  }
  for (const [name, url] of Object.entries(manifest.scripts))
    if (!loading.has(name))
      loading.set(
        name,
        import(url).catch(() => loading.delete(name)),
      )

  restyling = restyling.then(() => restyle(manifest))
  await Promise.all([restyling, ...loading.values()])

  const { nonce } = document.querySelector('script[nonce]') as HTMLElement
  return html.replaceAll(` nonce="${manifest.nonce}"`, ` nonce="${nonce}"`)
}

/** The order of rules decides which wins, so the whole sheet is replaced, and never added to. */
function restyle({ sheet, extras }: Manifest): Promise<void> | undefined {
  const link = document.getElementById('kingpost-sheet') as HTMLLinkElement
  let all = [...new Set([...extras, ...page.extras])]
  if (all.length === page.extras.length && sheet === page.sheet) return undefined

  const isShown = (name: string): boolean => extras.includes(name) || document.getElementsByClassName(name).length > 0
  if (encodeURIComponent(all.join('_')).length > maxExtrasLength) all = all.filter(isShown)

  return new Promise((resolve) => {
    const next = Object.assign(link.cloneNode() as HTMLLinkElement, { href: sheetUrl(sheet, all) })
    next.onload = next.onerror = (event) => {
      const isLoaded = (event as Event).type === 'load'
      if (isLoaded) Object.assign(page, { sheet, extras: all })
      ;(isLoaded ? link : next).remove()
      resolve()
    }
    link.after(next)
  })
}
