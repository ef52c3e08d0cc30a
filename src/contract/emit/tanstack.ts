import type { QueryEntry } from '../../client/queries.ts'
import type { Contract, ContractFunction, Parameter, Signature } from '../contract.ts'
import { accepts, mayBeAbsent, resolve, takesOneObject } from '../inspect.ts'
import type { NamedTypes } from '../shape.ts'
import { StartError } from '../start-error.ts'
import { formatParameters, groupByKey, joinMember } from './api-types.ts'
import { createClientRenamer, generatedHeader, joinSections, noCheck } from './client.ts'
import { readRuntime } from './client-runtime.ts'
import type { MemberFormatter } from './declaration-map.ts'
import { sharedTypes } from './tanstack-types.ts'
import { formatBlock, formatDocComment, formatPropertyKey, formatType, type TypeRenamer } from './typescript-types.ts'

const queryFiles = ['queries', 'query-pages', 'query-keys', 'query-hydration']
const queryExports = ['serializeData', 'deserializeData']

/**
 * Returns a TypeScript file with keys and options for TanStack Query. The file imports only types, from TanStack and
 * from the client at `clientPath`. `declarationsPath` names the output of `emitQueryDeclarations`, if there is one.
 */
export function emitQueries(contract: Contract, clientPath: string, declarationsPath?: string): string {
  const functions = listNonStreamFunctions(contract)

  return joinSections([
    generatedHeader,
    [
      "import type { DataTag, InfiniteData, QueryKey, SkipToken } from '@tanstack/query-core'",
      `import type * as client from ${JSON.stringify(clientPath)}`,
      ...(declarationsPath ? [`import type * as mapped from ${JSON.stringify(declarationsPath)}`] : []),
    ].join('\n'),
    declarationsPath ? 'export interface Queries extends mapped.Queries {}' : declareQueries(contract, joinMember),
    [
      '/** Creates query keys, query options and mutation options, with the same nesting as the API. */',
      'export function createQueries(api: client.Api, options?: QueriesOptions): Queries {',
      '  return connectQueries(entries, api, options) as Queries',
      '}',
    ].join('\n'),
    `const entries: QueryEntry[] = ${formatEntries(functions, contract.types)}`,
    sharedTypes,
    readRuntime('ts', queryFiles, queryExports),
  ])
}

/** Returns a declaration file with only the `Queries` interface. It takes the types of its members from `queriesPath`. */
export function emitQueryDeclarations(
  contract: Contract,
  clientPath: string,
  queriesPath: string,
  formatMember: MemberFormatter,
): string {
  const sharedNames = sharedTypes.match(/(?<=^export (interface|type) )\w+/gm) ?? []

  return joinSections([
    `${generatedHeader}\n${noCheck}`,
    [
      `import type * as client from ${JSON.stringify(clientPath)}`,
      `import type { ${sharedNames.join(', ')} } from ${JSON.stringify(queriesPath)}`,
    ].join('\n'),
    declareQueries(contract, formatMember),
  ])
}

function declareQueries(contract: Contract, formatMember: MemberFormatter): string {
  const lines = writeMemberLines(listNonStreamFunctions(contract), 0, contract.types, formatMember)
  const comment = '/** The keys and options of the API, with the same nesting as its functions. */'
  return `${comment}\nexport interface Queries extends Group ${formatBlock(lines)}`
}

export function emitJavaScriptQueries(contract: Contract): string {
  return joinSections([
    generatedHeader,
    'export function createQueries(api, options) {\n  return connectQueries(entries, api, options)\n}',
    `const entries = ${formatEntries(listNonStreamFunctions(contract), contract.types)}`,
    readRuntime('js', queryFiles, queryExports),
  ])
}

/** Streams are left out, because a stream has no single result to cache. */
function listNonStreamFunctions({ functions }: Contract): ContractFunction[] {
  const included = functions.filter(({ signatures }) => !signatures.some(({ stream }) => stream))
  const clashing = included.find(({ name }) => /(^|\.)\$(key|invalidate)(\.|$)/.test(name))

  if (clashing)
    throw new StartError(`The TanStack Query file reserves the names $key and $invalidate. Rename ${clashing.name}.`)
  return included
}

function formatEntries(functions: ContractFunction[], types: NamedTypes): string {
  const entries = functions.map((each): QueryEntry => {
    if (each.kind !== 'query') return [each.name, getVariablesKind(each)]

    const lists = each.signatures
      .filter((signature) => signature.parameters.length > 0 && !takesOneObject(signature, types))
      .map(({ parameters }) => parameters.map(({ name, rest }) => (rest ? `...${name}` : name)))
    return lists.length > 0 ? [each.name, 'query', lists] : [each.name, 'query']
  })
  return `[\n${entries.map((entry) => `  ${JSON.stringify(entry)},\n`).join('')}]`
}

function getVariablesKind({ signatures }: ContractFunction): 'none' | 'one' | 'list' {
  if (signatures.some(({ parameters }) => parameters.length > 1 || parameters[0]?.rest)) return 'list'
  return signatures.some(({ parameters }) => parameters.length > 0) ? 'one' : 'none'
}

function writeMemberLines(
  functions: ContractFunction[],
  depth: number,
  types: NamedTypes,
  formatMember: MemberFormatter,
): string[] {
  return [...groupByKey(functions, ({ name }) => name, depth)].flatMap(([key, members]) => {
    const [first] = members as [ContractFunction]
    const name = first.name.split('.', depth + 1).join('.')
    const declareMember = (type: string): string => formatMember(formatPropertyKey(key), `: ${type}`, name)
    if (name !== first.name)
      return declareMember(`Group & ${formatBlock(writeMemberLines(members, depth + 1, types, formatMember))}`)

    const type = first.kind === 'query' ? formatQueryType(first, types) : formatMutationType(first, types)
    return [...formatDocComment(first), declareMember(type)]
  })
}

/** Overloads become an intersection, because TypeScript tries its members in order, as it does with overloads. */
function formatQueryType({ signatures }: ContractFunction, types: NamedTypes): string {
  const rename = createClientRenamer(types)

  const overloads = signatures.map((signature) => {
    const result = formatType(signature.result, rename)
    const data = accepts(signature.result, 'undefined', types) ? `Exclude<${result}, undefined> | null` : result
    const fields = takesOneObject(signature, types) ? '' : `, ${formatNamedInput(signature, types, rename)}`
    return `Query<[${formatParameters(signature.parameters, rename)}], ${data}, ${formatFailureType([signature], rename)}${fields}>`
  })
  return overloads.join(' & ')
}

/** Returns the type of the arguments by name, which an infinite query takes so that it can name its cursor. */
function formatNamedInput({ parameters }: Signature, types: NamedTypes, rename: TypeRenamer): string {
  const fields = parameters.map((each) => {
    const type = formatType(each.shape, rename)
    const isOptional = each.rest || mayBeAbsent(each, types)
    return isOptional
      ? `${formatPropertyKey(each.name)}?: ${type} | undefined`
      : `${formatPropertyKey(each.name)}: ${type}`
  })
  return `{ ${fields.join('; ')} }`
}

function formatMutationType(mutation: ContractFunction, types: NamedTypes): string {
  const rename = createClientRenamer(types)
  const { signatures } = mutation
  const isList = getVariablesKind(mutation) === 'list'

  const variables = signatures.map(({ parameters }) =>
    isList ? `[${formatParameters(parameters, rename)}]` : formatVariableType(parameters[0], rename),
  )
  const results = signatures.map(({ result }) =>
    resolve(result, types).kind === 'undefined' ? 'void' : formatType(result, rename),
  )
  return `Mutation<${formatUnion(variables)}, ${formatUnion(results)}, ${formatFailureType(signatures, rename)}>`
}

/** An optional parameter adds `void`, so that `mutate()` can be called with no argument. */
function formatVariableType(parameter: Parameter | undefined, rename: TypeRenamer): string {
  return parameter ? `${formatType(parameter.shape, rename)}${parameter.optional ? ' | void' : ''}` : 'void'
}

function formatFailureType(signatures: Signature[], rename: TypeRenamer): string {
  const declared = signatures
    .flatMap(({ failures }) => failures)
    .map(
      ({ code, data }) => `client.CallError<${JSON.stringify(code)}, ${data ? formatType(data, rename) : 'undefined'}>`,
    )
  return declared.length > 0 ? `Failure<${formatUnion(declared)}>` : 'Failure'
}

function formatUnion(members: string[]): string {
  return [...new Set(members)].join(' | ')
}
