import type { Contract, ContractFunction, RestRoute } from '../../contract/contract.ts'
import type { OtherRoutes } from '../generate/inspect-process.ts'
import { type Command, formatColumns } from './command.ts'
import { inspectEntryFile } from './contracts.ts'

export const routes: Command = {
  summary: 'List the functions and their routes.',
  usage: 'ENTRY',
  details: `The table also has the app's pages, actions and raw routes.

If any function has \`auth\`, \`roles\`, \`authorize\` or a \`Context<User>\`, the column ACCESS says who may
call each function. It does not show checks in middleware or in the function itself.`,
  flags: {},

  async run(line) {
    const { contract, otherRoutes } = await inspectEntryFile(line.entry)
    console.log(formatRouteTable(contract, otherRoutes))
    return 0
  },
}

export function formatRouteTable({ functions, rpcPath }: Contract, { pages, rawRoutes }: OtherRoutes): string {
  const showsAccess = functions.some(({ auth, authorizes }) => auth || authorizes)
  const table = formatColumns([
    ['FUNCTION', 'KIND', 'METHOD', 'PATH', ...(showsAccess ? ['ACCESS'] : []), 'DESCRIPTION'],
    ...functions.map((each) => toRow(each, showsAccess)),
  ])
  const rawRows = (rawRoutes?.routes ?? []).map(({ method, path }) => ['raw', method, path])
  const rows = (pages?.routes ?? []).map(({ name, kind, path }) => [
    name,
    kind,
    { page: 'GET', action: 'POST', live: 'WS' }[kind],
    path,
  ])

  return [
    ...(functions.length > 0 ? [table] : []),
    ...(functions.length > 0 && rpcPath ? [`Each is also a JSON-RPC method at POST ${rpcPath}.`] : []),
    ...(rows.length > 0 ? [formatColumns([['PAGE OR ACTION', 'KIND', 'METHOD', 'PATH'], ...rows])] : []),
    ...(rawRows.length > 0 ? [formatColumns([['KIND', 'METHOD', 'PATH'], ...rawRows])] : []),
  ].join('\n\n')
}

function toRow(fn: ContractFunction, showsAccess: boolean): string[] {
  const { name, kind, route, signatures, description = '', deprecated } = fn
  const parameters =
    signatures[0]?.parameters.map((each) => `${each.rest ? '...' : ''}${each.name}${each.optional ? '?' : ''}`) ?? []
  const isStream = signatures.some((signature) => signature.stream)
  const summary = `${deprecated ? '(deprecated) ' : ''}${description.replace(/\s+/g, ' ').split(/(?<=\.) /)[0]}`

  return [
    `${name}(${parameters.join(', ')})`,
    isStream ? `${kind} stream` : kind,
    route.method,
    [route.path, ...listRouteOptions(route)].join(' '),
    ...(showsAccess ? [describeAccess(fn)] : []),
    summary.length > 60 ? `${summary.slice(0, 59)}…` : summary,
  ]
}

function describeAccess({ auth, authorizes }: ContractFunction): string {
  const guards = auth?.roles.map((roles) => `role ${roles.join(' or ')}`) ?? []
  if (auth && guards.length === 0) guards.push('signed in')
  if (authorizes) guards.push('authorize')
  return guards.join(', ') || 'public'
}

function listRouteOptions({ body, status, pathArguments }: RestRoute): string[] {
  const options = Object.entries({ body, status, pathArguments }).filter(([, value]) => value !== undefined)
  return options.length > 0 ? [`(${options.map(([name, value]) => `${name}: ${value}`).join(', ')})`] : []
}
