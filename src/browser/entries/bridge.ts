// For a page that Kingpost did not render. The server declares `settings` around this script.
import { addBridge } from '../bridge.ts'

declare const settings: { rpc: string; alpine: string; usesToken: boolean }

const own = document.currentScript as HTMLScriptElement
const urlOf = (path: string): string => new URL(path, own.src).href
const add = (): void => addBridge(window.Alpine, urlOf(settings.rpc), settings.usesToken)

if (window.Alpine) add()
else document.addEventListener('alpine:init', add)

// By now every deferred script has run, so a page that has no Alpine is not getting one.
if (document.readyState === 'complete') bringAlpine()
else document.addEventListener('DOMContentLoaded', bringAlpine)

function bringAlpine(): void {
  if (!window.Alpine)
    document.head.append(
      Object.assign(document.createElement('script'), { src: urlOf(settings.alpine), nonce: own.nonce }),
    )
}
