import type { Node } from 'typescript/ast'
import type { Checker, Symbol as CheckerSymbol, Program, Type } from 'typescript/sync'
import type { DeriveReport } from './report.ts'
import type { TypeReadContext } from './type-graph.ts'

export interface EntryTypes {
  file: string
  /** The type of the function tree: the app's `api`, or the module itself if it exports no app. */
  tree: Type | undefined
  /** The type of the module's exports. */
  exports?: Type
  pages?: Type | undefined
  actions?: Type | undefined
  /** The type of `formatFailure`. */
  formatter?: Type | undefined
  declaration: Node
  wireTypes: TypeReadContext['wireTypes']
  isApp: boolean
}

/** Returns the types that an entry file serves: from its default export if that is an app, or else from its exports. */
export function readEntry(program: Program, checker: Checker, file: string, report: DeriveReport): EntryTypes {
  const source = program.getSourceFile(file) as Node
  const module = checker.getSymbolOfSourceFile(file)
  const wireTypes: TypeReadContext['wireTypes'] = new Map()
  if (!module) return { file, tree: undefined, declaration: source, wireTypes, isApp: false }

  // A CommonJS file exports by assigning to `module.exports`.
  const assigned = [...module.getExports()].find(([name]) => name === 'export=')?.[1]
  const exports = checker.getTypeOfSymbol(assigned ?? module)
  const exported = exports.getProperty('default')
  const app = assigned ? exports : exported && checker.getTypeOfSymbol(exported)
  const declaration = (assigned ?? exported)?.declarations[0]?.resolve() ?? source

  if (!app?.isTypeReference() || !app.getProperty('~kingpost.app'))
    return { file, tree: exports, exports, declaration, wireTypes, isApp: false }

  const [tree, registered, pages, actions, formatter] = checker.getTypeArguments(app)
  for (const property of registered?.getProperties() ?? []) {
    const type = checker.getTypeOfSymbol(property)
    const [value, wire] = type.isTypeReference() ? checker.getTypeArguments(type) : []
    const symbol: CheckerSymbol | undefined = value?.getSymbol()
    const location = property.declarations[0]?.resolve() ?? declaration

    if (symbol && wire) wireTypes.set(symbol.id, { name: property.name, wire })
    else {
      const message = `wireTypes.${property.name} is not used, because its type does not say which class it converts.`
      report.warn(location, `${message} Name the class, as in wireType<Money, string>(...).`)
    }
  }
  return { file, tree, exports, pages, actions, formatter, declaration, wireTypes, isApp: true }
}
