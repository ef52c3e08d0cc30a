import type { Declaration, Node } from 'typescript/ast'
import {
  type API,
  type APIRequestGenerator,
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
import type { Candidate } from './inferred/candidates.ts'

/** A series of questions to the checker. Many run side by side, and share each round trip. */
export type Asking<Answer> = APIRequestGenerator<Answer>

/** Points to a node of the graph, by the checker's id for its type. */
export type Link = Extract<Shape, { kind: 'ref' }>

/** One type as the checker sees it, whether or not it can travel. Its children are links. */
export type Form =
  | Shape
  | Opaque
  | { kind: 'any' }
  | { kind: 'variable'; constraint: Link }
  | { kind: 'failure'; code: Link; data: Link; status: Link }
  | { kind: 'tracked'; value: Link }
  | { kind: 'stream'; item: Link; returned?: Link }

/** A type with no wire form. */
export interface Opaque {
  kind: 'opaque'
  /** Reads after "is". */
  what: string
  fix: string
  /** A mistake in the type, so that not even a union may leave it out. */
  isMistake?: true
}

export type Side = 'input' | 'result'

export interface TypeNode {
  /** The checker's id for the type. A node that Kingpost made from the type has a suffix after it. */
  id: string
  form: Form
  /** Set when a result travels in another form than an input does, as an instance of a class does. */
  resultForm?: Form
  /** Set when an input is passed to the function as an instance of this class. */
  inputClass?: InputClass
  /** For the properties of an object literal, by name: what their expressions may really hold. */
  candidates?: Map<string, Candidate[]>
  /** The values that the checker has reduced to the `{}` of `a ?? {}`, or to the inferred result of a `toJSON`. */
  alternatives?: Candidate[]
  /** For an object literal: the values of keys that a spread or a computed name adds, and that its type lacks. */
  keyedValues?: { key: Link; values: Link[]; place: Node }
  /** The type was inferred from an object literal, so a value has no field that the type hides. */
  isExact?: boolean
  /** The private and protected fields of a class, which are left out on purpose. */
  privateFields?: string[]
  /** Data that a result of this type would lose. Each is reported if a served function returns the type. */
  losses: { place: Node; message: string }[]
  type: Type
  /** The alias or declaration that gives the type its name. */
  namedBy: CheckerSymbol | undefined
  /** Where the type is declared, and its properties by their step, such as `.name`. */
  declarations: NodeHandle<Declaration>[]
  places: Map<string, NodeHandle<Declaration>>
  /** The property or parameter through which it was first reached. */
  reachedAt: Place
}

type Place = NodeHandle<Declaration> | undefined

/** Another way to read a type, which gives a node of its own. */
export interface View {
  name: string
  read(reading: Reading): Asking<Form>
}

/** What `readType` is given to work with. */
export interface Reading {
  checker: Checker
  /** The project has strictNullChecks. */
  isStrict: boolean
  /** The folder of the entry file. */
  folder: string
  node: TypeNode
  link(child: Type, place?: Place, view?: View): Link
  /** The app's wire types, by the id of their class's symbol. */
  wireTypes: Map<number, { name: string; wire: Type }>
}

export interface TypeGraph extends Pick<Reading, 'isStrict'> {
  /** A link to a type that will have been read after the next `complete`. */
  link(type: Type, place?: Place, view?: View): Link
  complete(): void
  get(link: Shape): TypeNode
  /** Adds an unnamed node with a form that the checker has no type for. */
  add(form: Form, original: TypeNode): Link
  nodes: Map<string, TypeNode>
}

interface Pending {
  node: TypeNode
  view: View | undefined
  /** How far it lies below the nearest type that is written out in the source. */
  depth: number
  /** Counts all that lies below that type. */
  family: { size: number }
}

// Only the instances of generic types can go on for ever, in depth or in breadth. No real type comes near these.
const maxDepth = 100
const maxFamily = 5000

const endless: Opaque = {
  kind: 'opaque',
  what: 'a generic type that goes on expanding for ever',
  fix: 'Let it refer to itself with the same type arguments.',
  isMistake: true,
}

/** Reads types breadth first, so that those of one level can be asked for together. */
export function createTypeGraph(
  api: API,
  shared: Pick<Reading, 'checker' | 'isStrict' | 'folder' | 'wireTypes'>,
  readType: (reading: Reading) => Asking<Form>,
): TypeGraph {
  const nodes = new Map<string, TypeNode>()
  let level: Pending[] = []

  function link(type: Type, reachedAt: Place, parent?: Pending, view?: View): Link {
    const name = view ? `${type.id} ${view.name}` : String(type.id)

    if (!nodes.has(name)) {
      const node = createNode(name, endless, type, reachedAt)
      nodes.set(name, node)

      if (!parent || isWrittenOut(type)) level.push({ node, view, depth: 0, family: { size: 0 } })
      else if (parent.depth < maxDepth && (parent.depth < 2 || parent.family.size++ < maxFamily))
        level.push({ node, view, depth: parent.depth + 1, family: parent.family })
    }
    return { kind: 'ref', name }
  }

  function* read(pending: Pending): Asking<void> {
    pending.node.form = yield* (pending.view?.read ?? readType)({
      ...shared,
      node: pending.node,
      link: (child, place = pending.node.reachedAt, view) => link(child, place, pending, view),
    })
  }

  return {
    isStrict: shared.isStrict,
    nodes,
    link: (type, place, view) => link(type, place, undefined, view),
    get: (target) => nodes.get((target as Link).name) as TypeNode,

    add(form, original) {
      const name = `${original.type.id} #${nodes.size}`
      nodes.set(name, {
        ...createNode(name, form, original.type, original.reachedAt),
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
        askAll(api, current.map(read))
      }
    },
  }
}

function createNode(id: string, form: Form, type: Type, reachedAt: Place): TypeNode {
  return { id, form, type, namedBy: undefined, declarations: [], places: new Map(), reachedAt, losses: [] }
}

export function getForm({ form, resultForm }: TypeNode, side: Side): Form {
  return side === 'result' && resultForm ? resultForm : form
}

export function opaque(what: string, fix: string): Opaque {
  return { kind: 'opaque', what, fix }
}

/** Whether a type is one of the finitely many that no generic type made. */
function isWrittenOut(type: Type): boolean {
  if (!type.isObjectType()) return !(type.flags & TypeFlags.StructuredType)

  const { objectFlags } = type
  if (objectFlags & ObjectFlags.ClassOrInterface) return true
  return (objectFlags & (ObjectFlags.Anonymous | ObjectFlags.Instantiated)) === ObjectFlags.Anonymous
}

/** Few enough that a batch's garbage dies young. With thousands, a large API takes some 7% longer. */
const batchSize = 200

export function askAll<Answer>(api: API, questions: Asking<Answer>[]): Answer[] {
  const answers: Answer[] = []
  for (let start = 0; start < questions.length; start += batchSize) {
    answers.push(...(api.batch(...questions.slice(start, start + batchSize)) as Answer[]))
  }
  return answers
}

/** The links of a form, each with the step that leads to it. */
export function linksOf(form: Form): [link: Shape, step: string][] {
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
