import { type Symbol as CheckerSymbol, SymbolFlags } from 'typescript/sync'
import { hasHiddenName, isPublicMember, type ObjectMembers } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { isDeclaredInLibrary } from './source-locations.ts'
import type { TypeForm, TypeReadContext } from './type-graph.ts'

/** The usual `wireType` line does not work for these packages, because they do not export a class. */
const packageLines = new Map([
  [
    'Dayjs',
    'day: wireType(dayjs().constructor as typeof dayjs.Dayjs, { encode: (day) => day.toDate(), decode: (date) => dayjs(date) })',
  ],
  [
    'Moment',
    'moment: wireType<moment.Moment, Date>(moment, { encode: (at) => at.toDate(), decode: (date) => moment(date) })',
  ],
])

/** Returns the advice that lets a class be an input. `isJsonScalar` says that its `toJSON` returns a string or a number. */
export function suggestWireType(symbol: CheckerSymbol, isJsonScalar = false): string {
  const known = isDeclaredInLibrary(symbol) ? packageLines.get(symbol.name) : undefined
  return `Add wireTypes: { ${known ?? writeWireTypeLine(symbol, isJsonScalar)} } to createApp.`
}

function writeWireTypeLine({ name, flags }: CheckerSymbol, isJsonScalar: boolean): string {
  const key = name.charAt(0).toLowerCase() + name.slice(1)
  if (!(flags & SymbolFlags.Value)) return `${key}: wireType<${name}, string>(TheClassBehindIt, { encode, decode })`
  if (!isJsonScalar) return `${key}: wireType(${name}, { encode, decode })`
  return `${key}: wireType(${name}, { encode: (value) => value.toJSON(), decode: (wire) => new ${name}(wire) })`
}

/** Reads a mapped form of a class that has a wire type, such as `Readonly<ObjectId>`, as that class. */
export function* readMappedWireType(
  { type, members }: ObjectMembers,
  context: TypeReadContext,
): CheckerQuery<TypeForm | undefined> {
  const [source] = context.wireTypes.size > 0 && type.isMappedType() ? yield* type.getAliasTypeArguments.gen() : []
  const symbol = source && (yield* source.getSymbol.gen())
  const wireType = symbol && context.wireTypes.get(symbol.id)
  if (!source || !wireType) return undefined

  // The wire type would send a field that `Omit<Money, 'cost'>` is meant to hide.
  const isWhole = (yield* source.getProperties.gen()).every(
    (member) => hasHiddenName(member) || !isPublicMember(member) || members.some(({ name }) => name === member.name),
  )
  return isWhole ? { kind: 'custom', name: wireType.name, wire: context.link(wireType.wire) } : undefined
}
