import { all, type Checker, type Type } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import type { TypeLink } from '../type-graph.ts'
import { readSourceTypes } from './source-types.ts'
import type { ValueSource } from './trace.ts'

/** One type that a value with an inferred type may really have. It is never a union. */
export interface TypeCandidate extends Pick<ValueSource, 'node' | 'isExact' | 'isMutation'> {
  link: TypeLink
  items?: TypeCandidate[]
  fields?: Map<string, TypeCandidate[]>
}

interface TypeLinker {
  checker: Checker
  link(type: Type): TypeLink
}

export function* linkCandidates(sources: ValueSource[], linker: TypeLinker): CheckerQuery<TypeCandidate[]> {
  const lists = yield* all(
    ...sources.map(function* (source): CheckerQuery<TypeCandidate[]> {
      const { node, isExact = false, isMutation = false } = source
      const items = source.items && (yield* linkCandidates(source.items, linker))
      const fields = source.fields && (yield* linkFields(source.fields, linker))
      const types = yield* readSourceTypes(source, linker.checker)
      const inner = { ...(items && { items }), ...(fields && { fields }) }
      return types.map((type) => ({ link: linker.link(type), node, isExact, isMutation, ...inner }))
    }),
  )
  return lists.flat()
}

function* linkFields(
  fields: Map<string, ValueSource[]>,
  linker: TypeLinker,
): CheckerQuery<Map<string, TypeCandidate[]>> {
  const linked = new Map<string, TypeCandidate[]>()
  for (const [name, sources] of fields) linked.set(name, yield* linkCandidates(sources, linker))
  return linked
}
