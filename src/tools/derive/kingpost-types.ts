// Recognizes the types that mean something to Kingpost. A library may have copied them into its own declarations, from
// any version of Kingpost, so they are recognized by their text and not by their file.
import { type InterfaceDeclaration, isInterfaceDeclaration, type Node } from 'typescript/ast'
import type { Symbol as CheckerSymbol } from 'typescript/sync'
import { isBuiltIn } from './source-locations.ts'

/** A bundler of declarations adds a suffix, such as `$1`, to a name that is taken. */
const kingpostTypes: Record<'failure' | 'tracked' | 'constraint', { name: RegExp; text: RegExp }> = {
  failure: { name: /^Failure([$_]?\d+)?$/, text: /^[^{]*\{\s*readonly ['"]~kingpost\.failure['"]/ },
  tracked: { name: /^Tracked([$_]?\d+)?$/, text: /^[^{]*\{\s*readonly ['"]~kingpost\.tracked['"]/ },
  constraint: {
    name: /^(Rule|(Min|Max)(Length)?|Pattern|Format|(Int|Uint|Float)\d*)([$_]\d+)?$/,
    text: /`~kingpost:|\bRule[$_]?\d*<['"`](size|pattern|format|(min|max)(Length)?):/,
  },
}

/** Every version of `Context` has these members. */
const contextMembers = ['requestId', 'lastEventId', 'setStatus', 'deleteCookie', 'invalidate']

export function isKingpostType(symbol: CheckerSymbol | undefined, type: keyof typeof kingpostTypes): boolean {
  const { name, text } = kingpostTypes[type]
  const declaration = symbol && name.test(symbol.name) ? symbol.declarations[0]?.resolve() : undefined
  return declaration !== undefined && text.test(declaration.getText())
}

/**
 * Whether a property is declared in `Context`. This recognises `Pick<Context, 'ip'>` too, so a caller can never supply
 * it.
 */
export function isContextProperty(property: CheckerSymbol): boolean {
  const [handle] = property.declarations
  const isCandidate = handle && (property.name === 'user' || /\.d\.[cm]?ts$/.test(handle.path)) && !isBuiltIn(property)
  const owner = isCandidate ? handle.resolve()?.parent : undefined
  if (!owner || !isInterfaceDeclaration(owner)) return false
  if (property.name === 'user' && extendsContext(owner)) return true
  if (!owner.name.text.includes('Context')) return false

  const names = owner.members.map((member) => (member as { name?: Node }).name?.getText())
  return contextMembers.every((name) => names.includes(name))
}

/** An interface such as `SignedIn extends Context` may declare `user` again, and `Pick` then keeps only that member. */
function extendsContext(owner: InterfaceDeclaration): boolean {
  const bases = owner.heritageClauses?.[0]?.getText() ?? ''
  const imported = bases && /\bContext(?: as (\w+))?\b[^{}]*\}\s*from ['"]kingpost['"]/.exec(owner.getSourceFile().text)
  return imported ? new RegExp(`(extends|,|Omit<)\\s*${imported[1] ?? 'Context'}\\b`).test(bases) : false
}
