import { basename, dirname } from 'node:path'
import type { InputClass } from '../../contract/contract.ts'
import { createUnion, mapChildren } from '../../contract/inspect.ts'
import type { NamedType, NamedTypes, Shape } from '../../contract/shape.ts'
import type { TypeAnalysis } from './analyze.ts'
import { getForm, type TypeGraph, type TypeNode, type ValueSide } from './type-graph.ts'
import type { TypeName } from './type-names.ts'

export interface ShapeBuilder {
  /** Returns the wire shape of a type. The type must have no error on that side. */
  buildShape(link: Shape, side: ValueSide): Shape
  /** Like `buildShape`, but without `undefined`, which an optional property or parameter already allows. */
  buildOptionalShape(link: Shape, side: ValueSide): Shape
  /** Builds and returns the named types that the shapes refer to so far. */
  finish(): NamedTypes
  /** The nodes that the result shapes were built from. */
  resultNodes: Set<TypeNode>
  /** The classes that the input shapes refer to by index. */
  classes: InputClass[]
}

const recursiveTypeName: TypeName = { text: 'Recursive', docs: {}, file: '' }

/** Converts the nodes of the type graph into the contract's shapes. */
export function createShapeBuilder(
  graph: TypeGraph,
  analysis: TypeAnalysis,
  getName: (node: TypeNode) => TypeName | undefined,
): ShapeBuilder {
  const types = new Map<string, NamedType>()
  const names = new Map<string, string>()
  const queue: { name: string; node: TypeNode; side: ValueSide }[] = []
  const counts = new Map<string, number>()
  const visiting = new Set<string>()
  const resultNodes = new Set<TypeNode>()
  const classes: InputClass[] = []

  function buildShape(link: Shape, side: ValueSide): Shape {
    const node = graph.get(link)
    const key = `${analysis.hasTwoForms(link) ? side : 'both'} ${node.id}`

    // A recursive type needs a name, even if it is anonymous in the source.
    const name = getName(node) ?? (visiting.has(key) ? recursiveTypeName : undefined)
    if (name) return { kind: 'ref', name: names.get(key) ?? declare(key, node, side, name) }
    if (names.has(key)) return { kind: 'ref', name: names.get(key) as string }

    visiting.add(key)
    const shape = expand(node, side)
    visiting.delete(key)
    return names.has(key) ? buildShape(link, side) : shape
  }

  function declare(key: string, node: TypeNode, side: ValueSide, { text, docs, file }: TypeName): string {
    const wanted = text === 'default' ? 'Default' : text
    const isSecondForm = names.has(`result ${node.id}`)
    const name = isSecondForm ? findUnusedName(`${wanted}Input`) : findUnusedName(wanted, toNamePrefix(file))

    names.set(key, name)
    types.set(name, { shape: { kind: 'never' }, ...docs })
    queue.push({ name, node, side })
    return name
  }

  function findUnusedName(wanted: string, prefix = ''): string {
    let name = types.has(wanted) ? prefix + wanted : wanted

    while (types.has(name)) {
      const count = (counts.get(wanted) ?? 1) + 1
      counts.set(wanted, count)
      name = wanted + count
    }
    return name
  }

  function expand(node: TypeNode, side: ValueSide): Shape {
    const form = getForm(node, side)
    if (side === 'result') resultNodes.add(node)

    switch (form.kind) {
      case 'any':
        return { kind: 'unknown' }
      case 'variable':
        return buildShape(form.constraint, analysis.findError(form.constraint, side) ? 'input' : side)
      case 'union':
        return joinMembers(
          form.members.filter((member) => !analysis.findError(member, side)).map((member) => buildShape(member, side)),
        )
      case 'object': {
        const properties = form.properties.map((each) => ({
          ...each,
          shape: (each.optional ? buildOptionalShape : buildShape)(each.shape, side),
        }))
        const shape = { ...mapChildren({ ...form, properties: [] }, (child) => buildShape(child, side)), properties }
        if (side === 'result' || !node.inputClass) return shape as Shape

        if (!classes.includes(node.inputClass)) classes.push(node.inputClass)
        return { ...shape, class: classes.indexOf(node.inputClass) } as Shape
      }
      case 'opaque':
      case 'failure':
      case 'tracked':
      case 'stream':
        throw new Error(`A type with no wire form (${form.kind}) was not refused.`)
      default:
        return mapChildren(form, (child) => buildShape(child, side))
    }
  }

  function buildOptionalShape(link: Shape, side: ValueSide): Shape {
    const shape = buildShape(link, side)
    return shape.kind === 'union' ? createUnion(shape.members.filter(({ kind }) => kind !== 'undefined')) : shape
  }

  return {
    buildShape,
    buildOptionalShape,
    resultNodes,
    classes,

    finish() {
      // The loop also visits the entries that `expand` adds to the queue.
      for (const { name, node, side } of queue)
        Object.assign(types.get(name) as NamedType, { shape: expand(node, side) })
      queue.length = 0
      return Object.fromEntries(types)
    },
  }
}

/** Returns `Billing` for both `src/billing.ts` and `src/billing/index.ts`. */
function toNamePrefix(file: string): string {
  const name = basename(/^index\./.test(basename(file)) ? dirname(file) : file)
  const words = name
    .replace(/\..*/, '')
    .replace(/^\P{L}+/u, '')
    .split(/[^\p{L}\d]+/u)
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

/** Returns a union in its usual spelling. The checker splits `boolean` into two literals, and puts `null` first. */
export function joinMembers(shapes: Shape[]): Shape {
  // Most results have one member, and the search for duplicates would convert all of it to text.
  if (shapes.length === 1 && shapes[0] && shapes[0].kind !== 'union') return shapes[0]
  const flat = shapes.flatMap((shape) => (shape.kind === 'union' ? shape.members : [shape]))
  const isBoolean = (shape: Shape): boolean => shape.kind === 'literal' && typeof shape.value === 'boolean'
  const hasBothBooleans = new Set(flat.filter(isBoolean).map((shape) => JSON.stringify(shape))).size === 2

  const members = flat.map((shape): Shape => (hasBothBooleans && isBoolean(shape) ? { kind: 'boolean' } : shape))
  const rank = ({ kind }: Shape): number => ['null', 'undefined'].indexOf(kind)
  return createUnion(members.filter(({ kind }) => kind !== 'never').sort((one, other) => rank(one) - rank(other)))
}
