import type { Node } from 'typescript/ast'
import { type Checker, TypeFlags } from 'typescript/sync'
import type { ObjectShape, Shape } from '../../../contract/shape.ts'
import { analyzeTypes, type TypeAnalysis } from '../analyze.ts'
import { getForm, listLinks, type TypeForm, type TypeGraph, type TypeLink, type TypeNode } from '../type-graph.ts'
import type { TypeCandidate } from './candidates.ts'
import { type DroppedField, type FormLookup, findLosses, listAlternatives } from './compare.ts'
import { describeMutation } from './object-literals.ts'

type LossWarnings = TypeNode['losses']

export interface TypeRecovery {
  /**
   * Returns a function's result type, widened by its candidates. A candidate that cannot be added becomes a warning in
   * `losses`.
   */
  recoverResult(inferred: TypeLink, candidates: TypeCandidate[], losses: LossWarnings): TypeLink
}

/**
 * Widens the result form of each object literal in the graph to the types that its expressions may really have.
 *
 * A wider type is added only if it cannot reveal what a written type hides. In `isAdmin ? user : publicUser`, the
 * second value may be a whole user that is only typed as public, and a union with the first type would send every
 * field.
 */
export function recoverTypes(graph: TypeGraph, checker: Checker): TypeRecovery {
  const started = new Set<TypeNode>()
  let analysis: TypeAnalysis | undefined

  const forms: FormLookup = {
    getNode: graph.get,
    getResultForm(link) {
      const node = graph.get(link)
      recoverObject(node)
      return getForm(node, 'result')
    },
  }

  function recoverObject(node: TypeNode): void {
    if (!(node.candidates ?? node.keyedValues ?? node.alternatives) || started.has(node)) return
    started.add(node)

    const form = getForm(node, 'result')
    if (form.kind === 'toJSON' && node.alternatives)
      node.resultForm = { ...form, wire: widen(form.wire as TypeLink, node.alternatives, node.losses, false) }
    if (form.kind !== 'object') return

    if (node.alternatives) {
      const empty = graph.add(form, node)
      const widened = widen(empty, node.alternatives, node.losses, false)
      if (widened !== empty) node.resultForm = { kind: 'union', members: [widened] }
      return
    }

    const properties = form.properties.map((property) => {
      const candidates = node.candidates?.get(property.name)
      const shape = candidates && widen(property.shape as TypeLink, candidates, node.losses, false)
      return shape && shape !== property.shape ? { ...property, shape } : property
    })
    const indexes = recoverKeys(node)
    if (indexes || properties.some((property, index) => property !== form.properties[index]))
      node.resultForm = { ...form, properties, ...(indexes && { indexes }) }
  }

  function recoverKeys(node: TypeNode): ObjectShape['indexes'] {
    if (!node.keyedValues) return undefined

    const { key, values, location } = node.keyedValues
    if (values.every((value) => canSend(value) && !isGeneric(value)))
      return [{ key, value: graph.add({ kind: 'union', members: values }, node) }]

    const message = `The inferred type of this object lacks the keys of \`${location.getText()}\`, so a result would lose them. Write the return type of the function, with a Record.`
    node.losses.push({ location, message })
    return undefined
  }

  function widen(
    inferred: TypeLink,
    candidates: TypeCandidate[],
    losses: LossWarnings,
    isWholeResult: boolean,
  ): TypeLink {
    for (const { node, isMutation } of candidates) if (isMutation) losses.push(describeMutation(node))

    const declared = listAlternatives(inferred, forms)
    let members = declared.map((member) => widenFields(widenItems(member, candidates, losses), candidates, losses))

    for (const candidate of candidates) {
      const outcomes = members.map((member) => findLosses(candidate.link, member, forms))
      if (outcomes.some((lost) => lost?.length === 0) || forms.getResultForm(candidate.link).kind === 'never') continue

      const [loss] = outcomes.flatMap((lost) => lost ?? [])
      const isFailure = isWholeResult && forms.getResultForm(candidate.link).kind === 'failure'

      if (isGeneric(candidate.link)) {
        // The call that applied the type arguments is also a candidate, so data is lost only if the checker reduced it
        // to `{}`.
        if (loss && isEmptyObject(loss.owner)) losses.push(describeLoss(candidate, loss, inferred))
      } else if (isFailure || (canSend(candidate.link) && !candidates.some((other) => wouldReveal(candidate, other)))) {
        members = [candidate.link, ...members.map((member) => markAbsentFields(member, candidate.link))]
      } else if (loss) {
        losses.push(describeLoss(candidate, loss, inferred))
      }
    }

    const isChanged = members.length > declared.length || members.some((member, index) => member !== declared[index])
    if (!isChanged) return inferred
    // The inferred type keeps its name when members such as `null` are only added to it.
    const keepsAllMembers = declared.every((member) => members.includes(member))
    const added = members.filter((member) => !declared.includes(member))
    if (members.length === 1) return members[0] as TypeLink
    return graph.add({ kind: 'union', members: keepsAllMembers ? [...added, inferred] : members }, graph.get(inferred))
  }

  function widenItems(member: Shape, candidates: TypeCandidate[], losses: LossWarnings): Shape {
    const form = forms.getResultForm(member)
    if ((form.kind !== 'array' && form.kind !== 'stream') || !candidates.some(({ items }) => items)) return member

    const items = candidates.flatMap(({ items, link, node, isExact }): TypeCandidate[] => {
      const list = forms.getResultForm(link)
      if (items || isExact || list.kind !== 'array') return items ?? []
      return listAlternatives(list.items, forms).map((item) => ({ link: item as TypeLink, node }))
    })
    const before = (form.kind === 'array' ? form.items : form.item) as TypeLink
    const after = widen(before, items, losses, form.kind === 'stream')
    if (after === before) return member
    return graph.add(form.kind === 'array' ? { ...form, items: after } : { ...form, item: after }, graph.get(member))
  }

  function widenFields(member: Shape, candidates: TypeCandidate[], losses: LossWarnings): Shape {
    const form = forms.getResultForm(member)
    if (form.kind !== 'object' || !candidates.some(({ fields }) => fields)) return member

    const original = graph.get(member)
    // A candidate describes only the fields of its own type. A write to a variable is typed `never`, and applies to
    // every type.
    const describing = candidates.filter(
      ({ link }) => graph.get(link) === original || forms.getResultForm(link).kind === 'never',
    )
    const properties = form.properties.map((property) => {
      const added = describing.flatMap(({ fields }) => fields?.get(property.name) ?? [])
      if (!added[0]) return property

      // The field may still hold a value of its own type, and a wider type must not reveal what that type hides.
      const { node } = added[0]
      const own = listAlternatives(property.shape, forms).map((link) => ({
        link: link as TypeLink,
        node,
        isExact: true,
      }))
      const shape = widen(property.shape as TypeLink, [...added, ...own], losses, false)
      return shape === property.shape ? property : { ...property, shape }
    })
    return properties.every((each, index) => each === form.properties[index])
      ? member
      : graph.add({ ...form, properties }, original)
  }

  /** Whether a value of `other` could match the type `wide`, and so be sent with fields that its own type hides. */
  function wouldReveal(wide: TypeCandidate, other: TypeCandidate): boolean {
    const lost = findLosses(wide.link, other.link, forms) ?? []
    return lost.length > 0 && (!other.isExact || lost.some(({ owner }) => !owner.isExact))
  }

  /**
   * Adds the wide type's other fields as `?: undefined`, as the checker does for two object literals. A client can then
   * read `prefs.theme` of `{ theme: string } | {}`.
   */
  function markAbsentFields(member: Shape, wide: Shape): Shape {
    const [narrowForm, wideForm] = [forms.getResultForm(member), forms.getResultForm(wide)]
    if (narrowForm.kind !== 'object' || narrowForm.indexes || wideForm.kind !== 'object' || !graph.get(member).isExact)
      return member

    const absent = wideForm.properties.filter(({ name }) => !narrowForm.properties.some((each) => each.name === name))
    if (absent.length === 0) return member

    const shape = graph.add({ kind: 'undefined' }, graph.get(member))
    const properties = [
      ...narrowForm.properties,
      ...absent.map(({ name }) => ({ name, shape, optional: true as const })),
    ]
    return graph.add({ ...narrowForm, properties }, graph.get(member))
  }

  function canSend(link: Shape): boolean {
    analysis ??= analyzeTypes(graph)
    return !analysis.findError(link, 'result')
  }

  /** Whether a type contains a type parameter. Such a type does not describe the values of one call. */
  function isGeneric(link: Shape): boolean {
    // The loop also visits the nodes that it adds to the set.
    const reached = new Set([graph.get(link)])
    for (const node of reached) {
      if (node.type.flags & TypeFlags.InstantiableNonPrimitive) return true
      for (const [child] of listLinks(getForm(node, 'result'))) reached.add(graph.get(child))
    }
    return false
  }

  function describeLoss(
    { node, link }: TypeCandidate,
    { path }: DroppedField,
    inferred: TypeLink,
  ): { location: Node; message: string } {
    const [wide, narrow] = [link, inferred].map((each) => checker.typeToString(graph.get(each).type))
    const lost = path ? path.replace(/^\./, '').replace(/^\[key\]$/, 'the keys') : 'the fields'
    return {
      location: node,
      message: `The inferred type ${narrow} lacks ${lost} of \`${shortenCode(node.getText())}\`, so a result would lose data. Write the return type of the function. For this value, use ${wide} | ${narrow} to send the data, or ${narrow} to leave it out.`,
    }
  }

  for (const node of [...graph.nodes.values()]) recoverObject(node)
  return { recoverResult: (inferred, candidates, losses) => widen(inferred, candidates, losses, true) }
}

function isEmptyObject({ form }: { form: TypeForm }): boolean {
  return form.kind === 'object' && form.properties.length === 0 && !form.indexes
}

function shortenCode(code: string): string {
  const line = code.replace(/\s+/g, ' ')
  return line.length > 60 ? `${line.slice(0, 59)}…` : line
}
