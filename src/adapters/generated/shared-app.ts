// A host may run a generated module several times in one process: Next.js does so once for route handlers and once for
// server components, and a development server again after each edit. All of those copies lead to one running app.
import { share } from '../../contract/shared-state.ts'
import type { Service } from '../../server/core/app/service.ts'
import { waitAtMost } from '../../server/core/call/clean-up.ts'
import type { LoadedApp } from '../loaded-app.ts'

/** Tells the copies of a generated module apart. */
export interface AppVersion {
  /** Copies with the same key share an app. */
  key: string
  /** A copy with a higher number replaces the running app. */
  version: number
  /** If this is set, a copy with the same number also replaces the app when its entry has run again. */
  getEntry?: (() => object) | undefined
}

export interface SharedApp {
  current?: { app: LoadedApp; version: number; entry: object | undefined }
  /** Settles when the previous app has closed, or has had its time to. The next app opens after that. */
  replaced?: Promise<unknown>
  /** Lets a development server add to each version before it opens. */
  onOpen?(service: Service): Promise<void>
}

/** The time in milliseconds that the next version waits for the calls of the previous one. */
const gracePeriod = 1000

export function getSharedApp(key: string): SharedApp {
  const apps = share('shared apps', () => new Map<string, SharedApp>())
  if (!apps.has(key)) apps.set(key, {})
  return apps.get(key) as SharedApp
}

/** Returns an app whose members all lead to the shared app. `own` becomes that app at its first use, if it is newer. */
export function shareApp(own: LoadedApp, { key, version, getEntry }: AppVersion): LoadedApp {
  const shared = getSharedApp(key)
  let wasUsed = false

  function getCurrent(): LoadedApp {
    const { current } = shared
    if (current && wasUsed) return current.app

    // The entry is read only now, because it may import the generated module.
    const entry = getEntry?.()
    wasUsed = true
    if (current && (version < current.version || (version === current.version && entry === current.entry)))
      return current.app

    // The app has logged why it failed to stop, and that must not keep the next version from starting.
    const closing = Promise.allSettled([shared.replaced, current?.app.close()])
    shared.replaced = waitAtMost(gracePeriod, closing)
    shared.current = { app: own, version, entry }
    return own
  }

  const members = Object.entries(Object.getOwnPropertyDescriptors(own)).map(([name, { value }]) => {
    const get = (): unknown => Reflect.get(getCurrent(), name)
    // A route file exports `app.fetch` once, so a method must find the current app at each call.
    const call = (...values: unknown[]): unknown => (get() as (...values: unknown[]) => unknown)(...values)
    return [name, { enumerable: true, ...(typeof value === 'function' ? { value: call } : { get }) }]
  })
  return Object.defineProperties({}, Object.fromEntries(members)) as LoadedApp
}
