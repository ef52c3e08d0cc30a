// Adds the Alpine bridge to a page that Kingpost did not render. The server wraps this script to declare `settings`.
import { addBridge } from '../bridge.ts'

declare const settings: { rpc: string; alpine: string; usesToken: boolean; credentials: RequestCredentials }

const currentScript = document.currentScript as HTMLScriptElement
const resolveUrl = (path: string): string => new URL(path, currentScript.src).href
let isLoadingAlpine = false

if (window.Alpine) registerLate()
else document.addEventListener('alpine:init', register)

// Every deferred script has run before these events, so a page that has no Alpine by then will not load it itself.
if (document.readyState === 'complete') loadAlpine()
else for (const event of ['DOMContentLoaded', 'load']) addEventListener(event, loadAlpine)

function register(): void {
  addBridge(window.Alpine, resolveUrl(settings.rpc), settings.usesToken, settings.credentials)
}

/**
 * Registers the bridge after Alpine has started. Alpine skipped the unknown `x-bridge` attributes, so they are bound
 * now.
 */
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
