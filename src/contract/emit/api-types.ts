import type { Contract, ContractFunction, Parameter, Signature } from '../contract.ts'
import { resolve } from '../inspect.ts'
import type { NamedTypes } from '../shape.ts'
import type { MemberFormatter } from './declaration-map.ts'
import {
  declareType,
  formatBlock,
  formatDocComment,
  formatPropertyKey,
  formatType,
  type TypeRenamer,
} from './typescript-types.ts'

/** Global types that the declarations use. A user's type with the same name would shadow them. */
const globals = ['Date', 'URL', 'Uint8Array', 'File', 'Response', 'Set', 'Map', 'Record', 'Promise', 'AsyncIterable']
const caseTypes = ['Uppercase', 'Lowercase', 'Capitalize', 'Uncapitalize']

export interface ApiTypeWriter {
  /** Returns an exported declaration for every named type. */
  writeDeclarations(): string[]
  /** Returns the lines of an interface body that declares the API's nested methods. */
  writeMethods(style: 'throwing' | 'results'): string[]
}

/**
 * Creates a writer for the TypeScript declarations of an API.
 *
 * @param used Names that the rest of the file uses. A type with such a name is declared under another name, and
 *   exported under its own.
 * @param exported Names that the rest of the file exports. A type with such a name is also exported under another name.
 */
export function createTypeWriter({ functions, types }: Contract, used: string[], exported: string[]): ApiTypeWriter {
  const taken = new Set([...globals, ...caseTypes, ...used, ...exported])
  const rename: TypeRenamer = (name) => {
    let identifier = name
    while (taken.has(identifier) || (identifier !== name && Object.hasOwn(types, identifier))) identifier += '_'
    return identifier
  }

  return {
    writeMethods: (style) => writeMethodLines(functions, 0, { style, types, rename, formatMember: joinMember }),

    writeDeclarations: () =>
      Object.entries(types).map(([name, type]) => {
        const identifier = rename(name)
        const declaration = declareType(identifier, type, rename)

        if (identifier === name || exported.includes(name))
          return [...formatDocComment(type), `export ${declaration}`].join('\n')
        return [...formatDocComment(type), declaration, `export type { ${identifier} as ${name} }`].join('\n')
      }),
  }
}

export interface MethodOptions {
  style: 'throwing' | 'results'
  types: NamedTypes
  rename: TypeRenamer
  formatMember: MemberFormatter
}

/** Formats a member of a file that has no map. */
export const joinMember: MemberFormatter = (key, rest) => key + rest

/** Returns the lines that declare nested methods, from the segment of their dotted names at `depth`. */
export function writeMethodLines(functions: ContractFunction[], depth: number, options: MethodOptions): string[] {
  const { style, types, rename, formatMember } = options

  return [...groupByKey(functions, ({ name }) => name, depth)].flatMap(([key, members]) => {
    const [first] = members as [ContractFunction]
    const name = first.name.split('.', depth + 1).join('.')
    if (name !== first.name)
      return formatMember(
        formatPropertyKey(key),
        `: ${formatBlock(writeMethodLines(members, depth + 1, options))}`,
        name,
      )

    return first.signatures.flatMap((signature, overload) => {
      const type = `(${formatParameters(signature.parameters, rename)}): ${formatReturnType(signature, style, types, rename)}`
      return [
        ...formatDocComment({ ...first, ...signature }, listDocTags(signature)),
        formatMember(formatPropertyKey(key), type, name, overload),
      ]
    })
  })
}

/** Groups functions by the segment of their dotted name at `depth`. */
export function groupByKey<Item>(items: Item[], getName: (item: Item) => string, depth: number): Map<string, Item[]> {
  const groups = new Map<string, Item[]>()
  for (const item of items) {
    const key = getName(item).split('.')[depth] as string
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

function listDocTags({ parameters, failures }: Signature): string[] {
  return [
    ...parameters.flatMap(({ name, description }) => (description ? [`@param ${name} ${description}`] : [])),
    ...(failures.length > 0 ? [`@throws ${failures.map(({ code }) => code).join(', ')}`] : []),
  ]
}

export function formatParameters(parameters: Parameter[], rename: TypeRenamer): string {
  const texts = parameters.map(({ name, shape, optional, rest }, index) => {
    const type = formatType(shape, rename)

    if (rest) return `...${name}: ${type}`
    if (!optional) return `${name}: ${type}`
    return parameters.slice(index).every((later) => later.optional || later.rest)
      ? `${name}?: ${type}`
      : `${name}: ${type} | undefined`
  })
  return texts.join(', ')
}

export function formatReturnType(
  { result, stream, failures }: Signature,
  style: 'throwing' | 'results',
  types: NamedTypes,
  rename: TypeRenamer,
): string {
  const value = resolve(result, types).kind === 'undefined' ? 'void' : formatType(result, rename)
  if (stream) return `AsyncIterable<${value}>`
  if (style === 'throwing') return `Promise<${value}>`

  const errors = failures.map(
    ({ code, data }) => `CallError<${JSON.stringify(code)}, ${data ? formatType(data, rename) : 'undefined'}>`,
  )
  return `Promise<CallResult<${[value, ...(errors.length > 0 ? [errors.join(' | ')] : [])].join(', ')}>>`
}
