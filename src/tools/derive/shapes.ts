import { basename, dirname } from 'node:path'
import type { InputClass } from '../../contract/contract.ts'
import { createUnion, mapChildren } from '../../contract/inspect.ts'
import type { NamedType, NamedTypes, Shape } from '../../contract/shape.ts'
import type { Name } from './names.ts'
import type { Survey } from './obstacles.ts'
import { getForm, type Side, type TypeGraph, type TypeNode } from './type-graph.ts'

export interface Shaper {
  /** The wire shape of a type that has no obstacle on that side. */
  shapeOf(link: Shape, side: Side): Shape
  /** The same for an optional slot, where being absent already stands for `undefined`. */
  optionalShapeOf(link: Shape, side: Side): Shape
  /** Works out the named types that the shapes so far refer to. */
  finish(): NamedTypes
  /** The nodes that the shapes of results were made from. */
  resultNodes: Set<TypeNode>
  /** The classes that the shapes of inputs refer to by index. */
  classes: InputClass[]
}

const recursive: Name = { text: 'Recursive', docs: {}, file: '' }

/** Turns the checker's types into the contract's shapes. */
export function createShaper(graph: TypeGraph, survey: Survey, nameOf: (node: TypeNode) => Name | undefined): Shaper {
  const types = new Map<string, NamedType>()
  const names = new Map<string, string>()
  const waiting: { name: string; node: TypeNode; side: Side }[] = []
  const counts = new Map<string, number>()
  const entered = new Set<string>()
  const resultNodes = new Set<TypeNode>()
  const classes: InputClass[] = []

  function shapeOf(link: Shape, side: Side): Shape {
    const node = graph.get(link)
    const key = `${survey.differs(link) ? side : 'both'} ${node.id}`

    // A type that holds itself needs a name, even if it was written with none.
    const name = nameOf(node) ?? (entered.has(key) ? recursive : undefined)
    if (name) return { kind: 'ref', name: names.get(key) ?? declare(key, node, side, name) }
    if (names.has(key)) return { kind: 'ref', name: names.get(key) as string }

    entered.add(key)
    const shape = expand(node, side)
    entered.delete(key)
    return names.has(key) ? shapeOf(link, side) : shape
  }

  function declare(key: string, node: TypeNode, side: Side, { text, docs, file }: Name): string {
    const wanted = text === 'default' ? 'Default' : text
    const isSecondForm = names.has(`result ${node.id}`)
    const name = isSecondForm ? freeName(`${wanted}Input`) : freeName(wanted, stemOf(file))

    names.set(key, name)
    types.set(name, { shape: { kind: 'never' }, ...docs })
    waiting.push({ name, node, side })
    return name
  }

  function freeName(wanted: string, prefix = ''): string {
    let name = types.has(wanted) ? prefix + wanted : wanted

    while (types.has(name)) {
      const count = (counts.get(wanted) ?? 1) + 1
      counts.set(wanted, count)
      name = wanted + count
    }
    return name
  }

  function expand(node: TypeNode, side: Side): Shape {
    const form = getForm(node, side)
    if (side === 'result') resultNodes.add(node)

    switch (form.kind) {
      case 'any':
        return { kind: 'unknown' }
      case 'variable':
        return shapeOf(form.constraint, survey.obstacle(form.constraint, side) ? 'input' : side)
      case 'union':
        return joinMembers(
          form.members.filter((member) => !survey.obstacle(member, side)).map((member) => shapeOf(member, side)),
        )
      case 'object': {
        const properties = form.properties.map((each) => ({
          ...each,
          shape: (each.optional ? optionalShapeOf : shapeOf)(each.shape, side),
        }))
        const shape = { ...mapChildren({ ...form, properties: [] }, (child) => shapeOf(child, side)), properties }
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
        return mapChildren(form, (child) => shapeOf(child, side))
    }
  }

  function optionalShapeOf(link: Shape, side: Side): Shape {
    const shape = shapeOf(link, side)
    return shape.kind === 'union' ? createUnion(shape.members.filter(({ kind }) => kind !== 'undefined')) : shape
  }

  return {
    shapeOf,
    optionalShapeOf,
    resultNodes,
    classes,

    finish() {
      // The list grows while it is walked.
      for (const { name, node, side } of waiting)
        Object.assign(types.get(name) as NamedType, { shape: expand(node, side) })
      waiting.length = 0
      return Object.fromEntries(types)
    },
  }
}

/** `src/billing.ts` and `src/billing/index.ts` both give `Billing`. */
function stemOf(file: string): string {
  const name = basename(/^index\./.test(basename(file)) ? dirname(file) : file)
  const words = name
    .replace(/\..*/, '')
    .replace(/^\P{L}+/u, '')
    .split(/[^\p{L}\d]+/u)
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
}

/** The checker splits `boolean` in two and puts `null` first. This puts them back as people write them. */
export function joinMembers(shapes: Shape[]): Shape {
  const flat = shapes.flatMap((shape) => (shape.kind === 'union' ? shape.members : [shape]))
  const isBoolean = (shape: Shape): boolean => shape.kind === 'literal' && typeof shape.value === 'boolean'
  const isWhole = new Set(flat.filter(isBoolean).map((shape) => JSON.stringify(shape))).size === 2

  const members = flat.map((shape): Shape => (isWhole && isBoolean(shape) ? { kind: 'boolean' } : shape))
  const rank = ({ kind }: Shape): number => ['null', 'undefined'].indexOf(kind)
  return createUnion(members.filter(({ kind }) => kind !== 'never').sort((one, other) => rank(one) - rank(other)))
}
