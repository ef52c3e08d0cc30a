import type { ObjectShape, Shape } from '../../../contract/shape.ts'
import { listLinks, type TypeForm, type TypeNode } from '../type-graph.ts'

/** Data that is dropped when a value is encoded by a narrower type. */
export interface DroppedField {
  /** The path to the dropped field, such as `.prefs.theme`. */
  path: string
  /** The object type that lacks the field. */
  owner: TypeNode
}

export interface FormLookup {
  getNode(link: Shape): TypeNode
  getResultForm(link: Shape): TypeForm
}

/** Returns the members of a union, with nested unions flattened. For any other type, returns that type alone. */
export function listAlternatives(link: Shape, forms: FormLookup): Shape[] {
  const form = forms.getResultForm(link)
  if (form.kind === 'never') return []
  return form.kind === 'union' ? form.members.flatMap((member) => listAlternatives(member, forms)) : [link]
}

/**
 * Returns the fields that a value of the type `wide` loses when it is encoded as `narrow`. Returns undefined if
 * `narrow` rejects such a value.
 */
export function findLosses(wide: Shape, narrow: Shape, forms: FormLookup): DroppedField[] | undefined {
  const cache = new Map<string, DroppedField[] | undefined>()

  function compare(from: Shape, to: Shape): DroppedField[] | undefined {
    const key = `${forms.getNode(from).id}>${forms.getNode(to).id}`
    if (forms.getNode(from) === forms.getNode(to)) return []
    if (cache.has(key)) return cache.get(key)

    // A recursive type reaches the same pair again. The second visit can find no new dropped field.
    cache.set(key, [])
    const targets = listAlternatives(to, forms)
    const losses = joinLosses(
      listAlternatives(from, forms).map((member) => {
        if (targets.some((target) => forms.getNode(target) === forms.getNode(member))) return []
        const matches = targets.map((target) => compareMembers(member, target)).filter((each) => each !== undefined)
        return matches.toSorted((one, other) => one.length - other.length)[0]
      }),
    )
    cache.set(key, losses)
    return losses
  }

  function compareAt(step: string, from: Shape, to: Shape): DroppedField[] | undefined {
    return compare(from, to)?.map(({ path, owner }) => ({ path: step + path, owner }))
  }

  function compareMembers(member: Shape, target: Shape): DroppedField[] | undefined {
    const [from, to] = [forms.getResultForm(member), forms.getResultForm(target)]
    if (to.kind === 'unknown' || to.kind === 'any') return []
    if (to.kind === 'variable') return compare(member, to.constraint)
    if (from.kind === 'literal')
      return to.kind === typeof from.value || (to.kind === 'literal' && to.value === from.value) ? [] : undefined
    if (to.kind === 'object') return compareObjects(from, to, forms.getNode(target))

    if (from.kind === 'tuple' && to.kind === 'array')
      return joinLosses(
        [...from.elements.map(({ shape }) => shape), ...(from.rest ? [from.rest] : [])].map((each) =>
          compareAt('[]', each, to.items),
        ),
      )
    if ((from.kind === 'unknown' || from.kind === 'any') && listChildren(to).length > 0)
      return listChildren(to).flatMap(([child, step]) => compareAt(step, member, child) ?? [])
    if (from.kind !== to.kind) return undefined
    if (from.kind === 'failure' && to.kind === 'failure')
      return joinLosses([compare(from.code, to.code), compare(from.data, to.data)])
    if (from.kind === 'custom' && to.kind === 'custom' && from.name !== to.name) return undefined

    const [fromLinks, toLinks] = [listChildren(from), listChildren(to)]
    if (fromLinks.length !== toLinks.length) return undefined
    return joinLosses(fromLinks.map(([link, step], index) => compareAt(step, link, toLinks[index]?.[0] as Shape)))
  }

  function compareObjects(from: TypeForm, to: ObjectShape, owner: TypeNode): DroppedField[] | undefined {
    // A value of these kinds may be an object, and its fields are unknown, so any field may be dropped.
    if (['unknown', 'any', 'toJSON', 'custom', 'variable'].includes(from.kind)) return [{ path: '', owner }]
    if (from.kind !== 'object') return undefined
    if (to.properties.some(({ name, optional }) => !optional && !from.properties.some((each) => each.name === name)))
      return undefined

    const [rest] = to.indexes ?? []
    const fields = from.properties.map(({ name, shape }) => {
      const target = to.properties.find((each) => each.name === name)?.shape ?? rest?.value
      if (target) return compareAt(`.${name}`, shape, target)

      const isNeverSet = listAlternatives(shape, forms).every((each) => forms.getResultForm(each).kind === 'undefined')
      return isNeverSet ? [] : [{ path: `.${name}`, owner }]
    })
    const keys = (from.indexes ?? []).map(({ value }) =>
      rest ? compareAt('[key]', value, rest.value) : [{ path: '[key]', owner }],
    )
    return joinLosses([...fields, ...keys])
  }

  return compare(wide, narrow)
}

function listChildren(form: TypeForm): [link: Shape, step: string][] {
  if (form.kind === 'stream') return [[form.item, '']]
  return form.kind === 'tracked' ? [[form.value, '']] : listLinks(form)
}

function joinLosses(lists: (DroppedField[] | undefined)[]): DroppedField[] | undefined {
  return lists.includes(undefined) ? undefined : (lists as DroppedField[][]).flat()
}
