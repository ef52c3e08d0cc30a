// The metadata that OpenAPI and OpenRPC documents have in common.
import type { Contract, ContractFunction, DeclaredFailure } from '../contract.ts'

/** A JSON object in an OpenAPI or OpenRPC document. */
export type DocumentObject = Record<string, unknown>

/** Returns a document's top-level metadata. `kingpost generate` overwrites only a document that has `x-generator`. */
export function createDocumentHead({ about }: Contract): DocumentObject {
  const { title = 'API', version = '0.0.0', description } = about ?? {}
  return { info: { title, version, ...(description && { description }) }, 'x-generator': 'Kingpost' }
}

/**
 * Returns a function's summary, description, deprecation and roles. `notes` are extra paragraphs for the description.
 */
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
    summary: summary ?? entry.name,
    ...(description && description !== summary && { description }),
    ...(deprecated && { deprecated: true }),
    ...(auth?.roles.length && { 'x-roles': auth.roles }),
  }
}

/** Returns the name of a function's group, or undefined for a top-level function. */
export function getGroupName({ name }: ContractFunction): string | undefined {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0)) || undefined
}

/** Lists the declared failures of all overloads, without duplicates. */
export function listDeclaredFailures({ signatures }: ContractFunction): DeclaredFailure[] {
  const all = signatures.flatMap(({ failures }) => failures)
  return [...new Map(all.map((failure) => [JSON.stringify(failure), failure])).values()]
}
