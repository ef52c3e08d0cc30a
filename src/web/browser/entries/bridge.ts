// For a page that Kingpost did not render. The server declares `settings` around this script.
import { addBridge } from '../bridge.ts'

declare const settings: { rpc: string; alpine: string; usesToken: boolean; credentials: RequestCredentials }

const currentScript = document.currentScript as HTMLScriptElement
const resolveUrl = (path: string): string => new URL(path, currentScript.src).href
let isLoadingAlpine = false

if (window.Alpine) registerLate()
else document.addEventListener('alpine:init', register)

// By then every deferred script has run, so a page that has no Alpine is not getting one.
if (document.readyState === 'complete') loadAlpine()
else for (const event of ['DOMContentLoaded', 'load']) addEventListener(event, loadAlpine)

function register(): void {
  addBridge(window.Alpine, resolveUrl(settings.rpc), settings.usesToken, settings.credentials)
}

/** An Alpine that has started has passed over `x-bridge`, which it did not know. */
function registerLate(): void {
  register()

  for (const element of document.querySelectorAll<HTMLElement>('[x-data], [x-data] *')) {
    if (window.Alpine.closestDataStack(element).length === 0) continue
    for (const { name, value } of element.attributes)
      if (/^x-bridge\b/.test(name)) window.Alpine.bind(element, { [name]: value })
  }
}

function loadAlpine(): void {
  if (window.Alpine || isLoadingAlpine) return

  isLoadingAlpine = true
  document.head.append(
    Object.assign(document.createElement('script'), { src: resolveUrl(settings.alpine), nonce: currentScript.nonce }),
  )
}
