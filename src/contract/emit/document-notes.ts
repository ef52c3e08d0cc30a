// What OpenAPI and OpenRPC documents say alike.
import type { Contract, ContractFunction, DeclaredFailure } from '../contract.ts'

/** A JSON object in an OpenAPI or OpenRPC document. */
export type DocumentObject = Record<string, unknown>

/** The fields at the top. `kingpost generate` overwrites only a document that has the mark. */
export function createDocumentHead({ about }: Contract): DocumentObject {
  const { title = 'API', version = '0.0.0', description } = about ?? {}
  return { info: { title, version, ...(description && { description }) }, 'x-generator': 'Kingpost' }
}

/** A function's summary, description, deprecation and roles. `notes` are further paragraphs. */
export function describeFunction(entry: ContractFunction, notes: string[]): DocumentObject {
  const { auth, signatures } = entry
  const documented = signatures.map((signature) => ({ ...entry, ...signature }))
  const texts = [...new Set(documented.flatMap(({ description }) => description ?? []))]
  const deprecated = documented.every((each) => each.deprecated !== undefined) && documented[0]?.deprecated

  const description = [
    ...texts,
    ...(typeof deprecated === 'string' ? [`Deprecated: ${deprecated}`] : []),
    ...(auth
      ? [`Needs ${['sign-in', ...auth.roles.map((roles) => `the role ${roles.join(' or ')}`)].join(', and ')}.`]
      : []),
    ...notes,
  ].join('\n\n')
  const summary = texts[0]?.split(/\n\s*\n/)[0]?.replace(/\s+/g, ' ')

  return {
    ...(summary && { summary }),
    ...(description && description !== summary && { description }),
    ...(deprecated && { deprecated: true }),
    ...(auth?.roles.length && { 'x-roles': auth.roles }),
  }
}

/** The group that a function is in, if any. */
export function getGroupName({ name }: ContractFunction): string | undefined {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0)) || undefined
}

/** The declared failures of all overloads, each once. */
export function listDeclaredFailures({ signatures }: ContractFunction): DeclaredFailure[] {
  const all = signatures.flatMap(({ failures }) => failures)
  return [...new Map(all.map((failure) => [JSON.stringify(failure), failure])).values()]
}
