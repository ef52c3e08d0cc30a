// The graph of all types that the served functions use. Each type is one node, so recursive types are finite.
import type { Declaration, Node } from 'typescript/ast'
import {
  type Checker,
  type Symbol as CheckerSymbol,
  type NodeHandle,
  ObjectFlags,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import type { InputClass } from '../../contract/contract.ts'
import { mapChildren } from '../../contract/inspect.ts'
import type { Shape } from '../../contract/shape.ts'
import type { Compiler } from './compiler.ts'
import type { TypeCandidate } from './inferred/candidates.ts'
import { type CheckerQuery, runQueries } from './queries.ts'

/** Refers to a node of the graph by the node's id. */
export type TypeLink = Extract<Shape, { kind: 'ref' }>

/** The structure of one type, whether or not it can be sent. It is like a `Shape`, but its children are links. */
export type TypeForm =
  | Shape
  | OpaqueForm
  | { kind: 'any' }
  | { kind: 'variable'; constraint: TypeLink }
  | { kind: 'failure'; code: TypeLink; data: TypeLink; status: TypeLink }
  | { kind: 'tracked'; value: TypeLink }
  | { kind: 'stream'; item: TypeLink; returned?: TypeLink }

/** A type with no wire form. */
export interface OpaqueForm {
  kind: 'opaque'
  /** Describes the type in an error message, after the word "is". */
  description: string
  fix: string
  /** The type is written wrongly. A union may omit other unsupported members, but not this member. */
  isFatal?: true
}

export type ValueSide = 'input' | 'result'

export interface TypeNode {
  /** The checker's id for the type. A node that Kingpost derived from the type has a suffix after the id. */
  id: string
  form: TypeForm
  /** Set when the result form differs from the input form, as it does for a class instance. */
  resultForm?: TypeForm
  /** Set when an input is passed to the function as an instance of this class. */
  inputClass?: InputClass
  /** For an object literal: the types that each property's expression may really have, by property name. */
  candidates?: Map<string, TypeCandidate[]>
  /** The types that the checker has reduced to the `{}` of `a ?? {}`, or to the inferred result of a `toJSON`. */
  alternatives?: TypeCandidate[]
  /**
   * For an object literal: the value types of the keys that a spread or a computed name adds, and that its type lacks.
   */
  keyedValues?: { key: TypeLink; values: TypeLink[]; location: Node }
  /** The type was inferred from an object literal, so a value has no field that the type hides. */
  isExact?: boolean
  /** The private and protected fields of a class, which are left out on purpose. */
  privateFields?: string[]
  /**
   * Warnings about data that a result of this type would lose. They are reported if a served function returns the type.
   */
  losses: { location: Node; message: string }[]
  type: Type
  /** The alias or declaration that gives the type its name. */
  nameSymbol: CheckerSymbol | undefined
  /** The declarations of the type. `propertyDeclarations` is keyed by path step, such as `.name`. */
  declarations: NodeHandle<Declaration>[]
  propertyDeclarations: Map<string, NodeHandle<Declaration>>
  /** The property or parameter through which the type was first reached. */
  referencedAt: DeclarationHandle
}

type DeclarationHandle = NodeHandle<Declaration> | undefined

/** A special way to read a type. The same type gets a separate node for each view. */
export interface TypeView {
  name: string
  read(context: TypeReadContext): CheckerQuery<TypeForm>
}

/** The argument of `readType` and of the functions that it calls. */
export interface TypeReadContext {
  checker: Checker
  /** The project has strictNullChecks. */
  isStrict: boolean
  /** The folder of the entry file. */
  folder: string
  node: TypeNode
  link(child: Type, location?: DeclarationHandle, view?: TypeView): TypeLink
  /** The app's wire types, by the id of their class's symbol. */
  wireTypes: Map<number, { name: string; wire: Type }>
}

export interface TypeGraph extends Pick<TypeReadContext, 'isStrict'> {
  /** Returns a link to a type. The type is read by the next call of `complete`. */
  link(type: Type, location?: DeclarationHandle, view?: TypeView): TypeLink
  complete(): void
  get(link: Shape): TypeNode
  /** Adds an unnamed node with a form that the checker has no type for. */
  add(form: TypeForm, original: TypeNode): TypeLink
  nodes: Map<string, TypeNode>
}

interface PendingTypeRead {
  node: TypeNode
  view: TypeView | undefined
  /** The distance from the nearest enclosing non-generic type. */
  depth: number
  /** Counts all the nodes below that non-generic type. */
  expansion: { size: number }
}

// Only instantiations of generic types can expand without end, in depth or in breadth. No real type comes near these
// limits.
const maxDepth = 100
const maxExpansionSize = 5000

const infiniteTypeForm: OpaqueForm = {
  kind: 'opaque',
  description: 'a generic type that expands infinitely',
  fix: 'Make the type refer to itself with the same type arguments.',
  isFatal: true,
}

/** Creates a graph that reads types breadth first, so that the checker queries of one level are sent in batches. */
export function createTypeGraph(
  api: Compiler,
  shared: Pick<TypeReadContext, 'checker' | 'isStrict' | 'folder' | 'wireTypes'>,
  readType: (context: TypeReadContext) => CheckerQuery<TypeForm>,
): TypeGraph {
  const nodes = new Map<string, TypeNode>()
  let level: PendingTypeRead[] = []

  function link(type: Type, referencedAt: DeclarationHandle, parent?: PendingTypeRead, view?: TypeView): TypeLink {
    const name = view ? `${type.id} ${view.name}` : String(type.id)

    if (!nodes.has(name)) {
      const node = createNode(name, infiniteTypeForm, type, referencedAt)
      nodes.set(name, node)

      if (!parent || isNonGenericType(type)) level.push({ node, view, depth: 0, expansion: { size: 0 } })
      else if (parent.depth < maxDepth && (parent.depth < 2 || parent.expansion.size++ < maxExpansionSize))
        level.push({ node, view, depth: parent.depth + 1, expansion: parent.expansion })
    }
    return { kind: 'ref', name }
  }

  function* read(pending: PendingTypeRead): CheckerQuery<void> {
    pending.node.form = yield* (pending.view?.read ?? readType)({
      ...shared,
      node: pending.node,
      link: (child, location = pending.node.referencedAt, view) => link(child, location, pending, view),
    })
  }

  return {
    isStrict: shared.isStrict,
    nodes,
    link: (type, location, view) => link(type, location, undefined, view),
    get: (target) => nodes.get((target as TypeLink).name) as TypeNode,

    add(form, original) {
      const name = `${original.type.id} #${nodes.size}`
      nodes.set(name, {
        ...createNode(name, form, original.type, original.referencedAt),
        isExact: original.isExact === true,
        losses: original.losses,
        privateFields: original.privateFields ?? [],
      })
      return { kind: 'ref', name }
    },

    complete() {
      while (level.length > 0) {
        const current = level
        level = []
        runQueries(api, current.map(read))
      }
    },
  }
}

function createNode(id: string, form: TypeForm, type: Type, referencedAt: DeclarationHandle): TypeNode {
  return {
    id,
    form,
    type,
    nameSymbol: undefined,
    declarations: [],
    propertyDeclarations: new Map(),
    referencedAt,
    losses: [],
  }
}

export function getForm({ form, resultForm }: TypeNode, side: ValueSide): TypeForm {
  return side === 'result' && resultForm ? resultForm : form
}

export function createOpaqueForm(description: string, fix: string): OpaqueForm {
  return { kind: 'opaque', description, fix }
}

/** Whether a type is not an instantiation of a generic type. A program has a finite number of such types. */
function isNonGenericType(type: Type): boolean {
  if (!type.isObjectType()) return !(type.flags & TypeFlags.StructuredType)

  const { objectFlags } = type
  if (objectFlags & ObjectFlags.ClassOrInterface) return true
  return (objectFlags & (ObjectFlags.Anonymous | ObjectFlags.Instantiated)) === ObjectFlags.Anonymous
}

/** Returns the links of a form, each with its path step, such as `.name` or `[]`. */
export function listLinks(form: TypeForm): [link: Shape, step: string][] {
  if (form.kind === 'variable') return [[form.constraint, '']]
  if (
    form.kind === 'opaque' ||
    form.kind === 'any' ||
    form.kind === 'failure' ||
    form.kind === 'tracked' ||
    form.kind === 'stream'
  )
    return []

  const links: [Shape, string][] = []
  mapChildren(form, (child, step) => {
    links.push([child, step])
    return child
  })
  return links
}
