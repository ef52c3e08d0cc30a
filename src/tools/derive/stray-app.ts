// An entry whose default export is not an app is served as a plain module. If it makes an app all the same, its exports
// would be served without that app's guards. This module finds such an app in the source.
import { isCallExpression, type Node } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Type, TypeFlags } from 'typescript/sync'
import { findAppCall, isAppType } from './app-calls.ts'
import type { EntryTypes } from './entry.ts'
import { followSymbol } from './follow-value.ts'
import type { DeriveContext } from './functions.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { formatLocation, toRelativePath } from './source-locations.ts'

export interface StrayApp {
  /** The reason to refuse the start, with its location and fix. */
  problem: string
  /** The default export may be an app although its type is not `App`, so only its value can tell. */
  mayBeDefault: boolean
}

type AppForm = 'app' | 'promise' | 'function'

interface AppExport {
  symbol: CheckerSymbol
  form: AppForm
}

const formDescriptions = { app: 'an app', promise: 'a promise of an app', function: 'a function that returns an app' }

/** Returns undefined if the entry is really a plain module. */
export function findStrayApp(entry: EntryTypes, context: DeriveContext): StrayApp | undefined {
  const exported = listAppExports(entry, context)
  const exportedDefault = exported.find(({ symbol }) => symbol.name === 'default')
  const first = exportedDefault ?? exported[0]
  const problem = first ? describeExport(first, entry) : describeCall(findAppCall(entry, context), entry)
  if (!problem) return undefined

  const defaultSymbol = entry.exports?.getProperty('default')
  const defaultType = defaultSymbol && context.checker.getTypeOfSymbol(defaultSymbol)
  const isUntyped = [defaultType, entry.exports].some((type) => type && type.flags & TypeFlags.AnyOrUnknown)
  return { problem, mayBeDefault: isUntyped || exportedDefault?.form === 'app' }
}

/** Warns about each named export that is another app than the default export. */
export function warnOfOtherApps(entry: EntryTypes, context: DeriveContext): void {
  const { api, checker, report } = context
  const apps = listAppExports(entry, context).filter(({ form }) => form === 'app')
  if (apps.length < 2) return

  const followed = runQueries(
    api,
    apps.map(({ symbol }) => followSymbol(symbol, checker)),
  )
  const served = followed[apps.findIndex(({ symbol }) => symbol.name === 'default')]
  // A default export such as `isTest ? first : second` may be any of the named apps.
  if (!served?.expression || !isCallExpression(served.expression)) return

  for (const [index, { declarations, expression }] of followed.entries()) {
    if (expression !== served.expression)
      report.warn(
        declarations[0] as Node,
        `The app ${apps[index]?.symbol.name} is not served. Only the default export is.`,
      )
  }
}

function listAppExports({ exports }: EntryTypes, { api, checker }: DeriveContext): AppExport[] {
  const symbols = exports?.getProperties() ?? []
  const types = symbols.length > 0 ? checker.getTypeOfSymbol(symbols) : []
  const forms = runQueries(
    api,
    types.map((type) => readAppForm(type, checker)),
  )
  return symbols.flatMap((symbol, index) => (forms[index] ? [{ symbol, form: forms[index] }] : []))
}

function* readAppForm(type: Type, checker: Checker): CheckerQuery<AppForm | undefined> {
  if (!(type.flags & TypeFlags.StructuredType)) return undefined

  const [signature] = yield* type.getCallSignatures.gen()
  const value = signature ? yield* signature.getReturnType.gen() : type
  const awaited = (yield* checker.getAwaitedType.gen(value)) ?? value
  if (!(yield* isAppType(awaited, checker))) return undefined
  if (signature) return 'function'
  return awaited.id === type.id ? 'app' : 'promise'
}

function describeExport({ symbol, form }: AppExport, entry: EntryTypes): string {
  const location = formatLocation(symbol.declarations[0]?.resolve() ?? entry.declaration)
  const description = formDescriptions[form]

  if (symbol.name !== 'default') {
    const value = { app: symbol.name, promise: `await ${symbol.name}`, function: `await ${symbol.name}()` }[form]
    return `${location}: ${symbol.name} is ${description}, but only the default export of the entry is served as an app.\n  Fix: Add export default ${value} to ${toRelativePath(entry.file)}, or in CommonJS, assign the app to module.exports.`
  }
  const fix = form === 'promise' ? 'Await the promise' : 'Call the function'
  return `${location}: The default export is ${description}, and not the app itself.\n  Fix: ${fix}, as in export default await makeApp().`
}

function describeCall(call: Node | undefined, entry: EntryTypes): string | undefined {
  return (
    call &&
    `${formatLocation(call)}: This app is not the default export of ${toRelativePath(entry.file)}, so that file's exports would be served without the app's guards.\n  Fix: Write export default createApp({ ... }) there, or in CommonJS, module.exports = createApp({ ... }). To serve a plain module, move the app to a file that the module does not import.`
  )
}
