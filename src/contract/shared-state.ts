// A process may hold several copies of Kingpost: a package can have its own in `node_modules`, or in its bundle. What
// one copy records, such as the guards of a function, must be visible to the copy that serves the app.

/** The number goes up when a copy with the previous number would misread a shared value. */
export const sharedStateKey = 'kingpost.shared.1'

/** Tells the user how to get rid of a second copy. */
export const secondCopyFix =
  'Upgrade the package, and install Kingpost only once: `npm ls kingpost` lists the copies. A library should have kingpost in peerDependencies, and should not bundle it.'

/** Returns the value that all copies of Kingpost in this process share under `name`. The first copy creates it. */
export function share<Value>(name: string, create: () => Value): Value {
  const holder = globalThis as Record<symbol, Record<string, unknown> | undefined>
  const key = Symbol.for(sharedStateKey)
  holder[key] ??= {}
  holder[key][name] ??= create()
  return holder[key][name] as Value
}
