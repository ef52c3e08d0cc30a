import collapse from '@alpinejs/collapse'
import type { Alpine } from 'alpinejs'
import { checkBoundUrls } from './bound-urls.ts'
import { addBridge } from './bridge.ts'
import { readCookie } from './cookies.ts'
import { readManifest } from './manifest.ts'
import { listStoreAndMagicKeys } from './module-keys.ts'

declare global {
  interface Window {
    Alpine: Alpine
  }
}

/** Alpine has these methods, but its published types do not declare them. */
interface AlpineInternals {
  addInitSelector(selector: () => string): void
  interceptInit(listener: (element: Element) => void): void
  deferInit(element: Element, until: Promise<unknown>): void
}

export function startAlpine(alpine: Alpine): void {
  const rpc = readManifest()?.rpc
  window.Alpine = alpine
  alpine.plugin(collapse)
  if (rpc) addBridge(alpine, rpc, readCookie('csrf_token') !== undefined)

  extend(alpine as Alpine & AlpineInternals)
  alpine.start()
}

function extend(alpine: AlpineInternals): void {
  // On page load, Alpine skips elements outside every `x-data`, although it initializes them after a swap. With `body`
  // as a root, both cases behave the same.
  alpine.addInitSelector(() => 'body')
  alpine.interceptInit(checkBoundUrls)
  loadModulesOnDemand(alpine)
}

/** Delays an element that uses a definition from one of the app's browser files, until that file has run. */
function loadModulesOnDemand(alpine: AlpineInternals): void {
  const loaded = new Set<string>()
  let cached: { text: string | null | undefined; modules: Record<string, string> } | undefined

  alpine.interceptInit((element) => {
    // A swap may have added or updated the manifest's list of modules.
    const text = document.head.querySelector('meta[name=kingpost]')?.getAttribute('content')
    if (!cached || cached.text !== text) cached = { text, modules: readManifest()?.modules ?? {} }

    const { modules } = cached
    const urls = listModuleKeys(element)
      .flatMap((key) => modules[key] ?? [])
      .filter((url) => !loaded.has(url))
    if (urls.length > 0)
      alpine.deferInit(element, Promise.all(urls.map((url) => import(url).finally(() => loaded.add(url)))))
  })
}

/** Lists every key of the manifest's `modules` that an element's directives could refer to. */
function listModuleKeys(element: Element): string[] {
  return [...element.attributes]
    .filter(({ name }) => /^(x-|@|:)/.test(name))
    .flatMap(({ name, value }) => [
      `directive ${/^x-([\w-]+)/.exec(name)?.[1]}`,
      ...(name === 'x-data' ? (value.match(/\w+/g) ?? []).map((word) => `component ${word}`) : []),
      ...listStoreAndMagicKeys(value),
    ])
}
