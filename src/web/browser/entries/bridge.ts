// For a page that Kingpost did not render. The server declares `settings` around this script.
import { addBridge } from '../bridge.ts'

declare const settings: { rpc: string; alpine: string; usesToken: boolean; credentials: RequestCredentials }

const own = document.currentScript as HTMLScriptElement
const urlOf = (path: string): string => new URL(path, own.src).href
let isBringing = false

if (window.Alpine) addLate()
else document.addEventListener('alpine:init', add)

// By then every deferred script has run, so a page that has no Alpine is not getting one.
if (document.readyState === 'complete') bringAlpine()
else for (const event of ['DOMContentLoaded', 'load']) addEventListener(event, bringAlpine)

function add(): void {
  addBridge(window.Alpine, urlOf(settings.rpc), settings.usesToken, settings.credentials)
}

/** An Alpine that has started has passed over `x-bridge`, which it did not know. */
function addLate(): void {
  add()

  for (const element of document.querySelectorAll<HTMLElement>('[x-data], [x-data] *')) {
    if (window.Alpine.closestDataStack(element).length === 0) continue
    for (const { name, value } of element.attributes)
      if (/^x-bridge\b/.test(name)) window.Alpine.bind(element, { [name]: value })
  }
}

function bringAlpine(): void {
  if (window.Alpine || isBringing) return

  isBringing = true
  document.head.append(
    Object.assign(document.createElement('script'), { src: urlOf(settings.alpine), nonce: own.nonce }),
  )
}
