import { all, type Checker, type Type } from 'typescript/sync'
import type { Asking, Link } from '../type-graph.ts'
import { readSourceTypes } from './source-types.ts'
import type { Source } from './trace.ts'

/** One type that a value with an inferred type may really have. It is never a union. */
export interface Candidate extends Pick<Source, 'node' | 'isExact' | 'isMutation'> {
  link: Link
  items?: Candidate[]
  fields?: Map<string, Candidate[]>
}

interface Linker {
  checker: Checker
  link(type: Type): Link
}

export function* linkCandidates(sources: Source[], linker: Linker): Asking<Candidate[]> {
  const lists = yield* all(
    ...sources.map(function* (source): Asking<Candidate[]> {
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

function* linkFields(fields: Map<string, Source[]>, linker: Linker): Asking<Map<string, Candidate[]>> {
  const linked = new Map<string, Candidate[]>()
  for (const [name, sources] of fields) linked.set(name, yield* linkCandidates(sources, linker))
  return linked
}
