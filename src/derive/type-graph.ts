import type { Declaration } from 'typescript/ast'
import type { API, APIRequestGenerator, Checker, Symbol as CheckerSymbol, NodeHandle, Type } from 'typescript/sync'
import { mapChildren } from '../contract/inspect.ts'
import type { Shape } from '../contract/shape.ts'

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

export interface TypeNode {
  form: Form
  type: Type
  /** The alias or declaration that gives the type its name. */
  namedBy: CheckerSymbol | undefined
  /** Where the type is declared, and its properties by their step, such as `.name`. */
  declarations: NodeHandle<Declaration>[]
  places: Map<string, NodeHandle<Declaration>>
}

/** What `readType` is given to work with. */
export interface Reading {
  checker: Checker
  node: TypeNode
  link(child: Type): Link
  /** The app's wire types, by the id of their class's symbol. */
  wireTypes: Map<number, { name: string; wire: Type }>
}

export interface TypeGraph {
  /** A link to a type that will have been read after the next `complete`. */
  link(type: Type): Link
  complete(): void
  get(link: Shape): TypeNode
  nodes: Map<string, TypeNode>
}

interface Pending {
  node: TypeNode
  parent: Pending | undefined
}

const endless: Opaque = {
  kind: 'opaque',
  what: 'a generic type that goes on expanding for ever',
  fix: 'Let it refer to itself with the same type arguments.',
  isMistake: true,
}

/** Reads types breadth first, a whole level in each batch. */
export function createTypeGraph(
  api: API,
  shared: Pick<Reading, 'checker' | 'wireTypes'>,
  readType: (reading: Reading) => Asking<Form>,
): TypeGraph {
  const nodes = new Map<string, TypeNode>()
  let level: Pending[] = []
  let allowance = 5000

  function link(type: Type, parent?: Pending): Link {
    const name = String(type.id)

    if (!nodes.has(name)) {
      const node: TypeNode = { form: endless, type, namedBy: undefined, declarations: [], places: new Map() }
      nodes.set(name, node)
      if (!expandsForEver(parent)) level.push({ node, parent })
    }
    return { kind: 'ref', name }
  }

  /** One declaration met again and again on the way down, each time as a new type, has no end. */
  function expandsForEver(parent: Pending | undefined): boolean {
    const declaration = parent?.node.declarations[0]
    let repeats = 0

    for (let above = declaration && parent; above; above = above.parent) {
      const other = above.node.declarations[0]
      if (other?.index === declaration?.index && other?.path === declaration?.path) repeats++
    }
    return repeats > 40 || (repeats > 8 && allowance-- < 0)
  }

  function* read(pending: Pending): Asking<void> {
    pending.node.form = yield* readType({ ...shared, node: pending.node, link: (child) => link(child, pending) })
  }

  return {
    nodes,
    link: (type) => link(type),
    get: (target) => nodes.get((target as Link).name) as TypeNode,

    complete() {
      while (level.length > 0) {
        const current = level
        level = []
        askAll(api, current.map(read))
      }
    },
  }
}

/** `api.batch` takes its questions as arguments, and the stack has room for only so many. */
export function askAll<Answer>(api: API, questions: Asking<Answer>[]): Answer[] {
  const answers: Answer[] = []
  for (let start = 0; start < questions.length; start += 5000) {
    answers.push(...(api.batch(...questions.slice(start, start + 5000)) as Answer[]))
  }
  return answers
}

/** The links of a form, each with the step that leads to it. */
export function linksOf(form: Form): [link: Shape, step: string][] {
  if (form.kind === 'variable') return [[form.constraint, '']]
  if (form.kind === 'opaque' || form.kind === 'any' || form.kind === 'failure' || form.kind === 'stream') return []

  const links: [Shape, string][] = []
  mapChildren(form, (child, step) => {
    links.push([child, step])
    return child
  })
  return links
}
