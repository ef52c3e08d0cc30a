import type { QueryEntry } from '../../client/queries.ts'
import type { Contract, ContractFunction, Parameter, Signature } from '../contract.ts'
import { accepts, resolve } from '../inspect.ts'
import type { NamedTypes } from '../shape.ts'
import { StartError } from '../start-error.ts'
import { groupByKey, parametersText } from './api-types.ts'
import { clientNames, header, sections } from './client.ts'
import { readRuntime } from './client-runtime.ts'
import { sharedTypes } from './tanstack-types.ts'
import { block, docComment, keyText, type Rename, typeText } from './typescript-types.ts'

const runtimeParts = ['queries', 'query-keys']

/** Keys and options for TanStack Query. It imports only types: TanStack's, and those of the client at `clientPath`. */
export function emitQueries(contract: Contract, clientPath: string): string {
  const functions = functionsOf(contract)

  return sections([
    header,
    [
      "import type { DataTag, QueryKey, SkipToken } from '@tanstack/query-core'",
      `import type * as client from ${JSON.stringify(clientPath)}`,
    ].join('\n'),
    `export interface Queries extends Group ${block(memberLines(functions, 0, contract.types))}`,
    [
      '/** Makes query keys, query options and mutation options, in the shape of the API. */',
      'export function createQueries(api: client.Api, options?: QueriesOptions): Queries {',
      '  return connectQueries(entries, api, options) as Queries',
      '}',
    ].join('\n'),
    `const entries: QueryEntry[] = ${entriesText(functions)}`,
    sharedTypes,
    readRuntime('ts', runtimeParts),
  ])
}

export function emitJavaScriptQueries(contract: Contract): string {
  return sections([
    header,
    'export function createQueries(api, options) {\n  return connectQueries(entries, api, options)\n}',
    `const entries = ${entriesText(functionsOf(contract))}`,
    readRuntime('js', runtimeParts),
  ])
}

/** A stream has no one result to keep, so it is left out. */
function functionsOf({ functions }: Contract): ContractFunction[] {
  const kept = functions.filter(({ signatures }) => !signatures.some(({ stream }) => stream))
  const clashing = kept.find(({ name }) => /(^|\.)\$(key|invalidate)(\.|$)/.test(name))

  if (clashing) throw new StartError(`The TanStack file has its own $key and $invalidate. Rename ${clashing.name}.`)
  return kept
}

function entriesText(functions: ContractFunction[]): string {
  const entries = functions.map((each): QueryEntry => [each.name, each.kind === 'query' ? 'query' : variablesOf(each)])
  return `[\n${entries.map((entry) => `  ${JSON.stringify(entry)},\n`).join('')}]`
}

function variablesOf({ signatures }: ContractFunction): 'none' | 'one' | 'list' {
  if (signatures.some(({ parameters }) => parameters.length > 1 || parameters[0]?.rest)) return 'list'
  return signatures.some(({ parameters }) => parameters.length > 0) ? 'one' : 'none'
}

function memberLines(functions: ContractFunction[], depth: number, types: NamedTypes): string[] {
  return [...groupByKey(functions, ({ name }) => name, depth)].flatMap(([key, below]) => {
    const [first] = below as [ContractFunction]
    if (first.name.split('.').length > depth + 1)
      return [`${keyText(key)}: Group & ${block(memberLines(below, depth + 1, types))}`]

    const type = first.kind === 'query' ? queryText(first, types) : mutationText(first, types)
    return [...docComment(first), `${keyText(key)}: ${type}`]
  })
}

/** The members of an intersection are tried in order, as overloads are. */
function queryText({ signatures }: ContractFunction, types: NamedTypes): string {
  const rename = namesInClient(types)

  const overloads = signatures.map((signature) => {
    const result = typeText(signature.result, rename)
    const data = accepts(signature.result, 'undefined', types) ? `Exclude<${result}, undefined> | null` : result
    return `Query<[${parametersText(signature.parameters, rename)}], ${data}, ${failureText([signature], rename)}>`
  })
  return overloads.join(' & ')
}

function mutationText(mutation: ContractFunction, types: NamedTypes): string {
  const rename = namesInClient(types)
  const { signatures } = mutation
  const isList = variablesOf(mutation) === 'list'

  const variables = signatures.map(({ parameters }) =>
    isList ? `[${parametersText(parameters, rename)}]` : variableText(parameters[0], rename),
  )
  const results = signatures.map(({ result }) =>
    resolve(result, types).kind === 'undefined' ? 'void' : typeText(result, rename),
  )
  return `Mutation<${unionText(variables)}, ${unionText(results)}, ${failureText(signatures, rename)}>`
}

/** With `void`, `mutate()` needs no argument. */
function variableText(parameter: Parameter | undefined, rename: Rename): string {
  return parameter ? `${typeText(parameter.shape, rename)}${parameter.optional ? ' | void' : ''}` : 'void'
}

function failureText(signatures: Signature[], rename: Rename): string {
  const declared = signatures
    .flatMap(({ failures }) => failures)
    .map(
      ({ code, data }) => `client.CallError<${JSON.stringify(code)}, ${data ? typeText(data, rename) : 'undefined'}>`,
    )
  return declared.length > 0 ? `Failure<${unionText(declared)}>` : 'Failure'
}

function unionText(members: string[]): string {
  return [...new Set(members)].join(' | ')
}

function namesInClient(types: NamedTypes): Rename {
  return (name) => {
    let exported = name
    while (clientNames.includes(exported) || (exported !== name && Object.hasOwn(types, exported))) exported += '_'
    return `client.${exported}`
  }
}
