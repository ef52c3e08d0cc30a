// Finds the types in the graph that cannot be sent, and the types that deserve a warning.
import type { Declaration } from 'typescript/ast'
import type { NodeHandle } from 'typescript/sync'
import type { Shape } from '../../contract/shape.ts'
import { isUserFile } from './source-locations.ts'
import {
  getForm,
  listLinks,
  type OpaqueForm,
  type TypeForm,
  type TypeGraph,
  type TypeNode,
  type ValueSide,
} from './type-graph.ts'

/** An error or a warning about a type, with the path to the part that causes it. */
export interface TypeIssue extends Omit<OpaqueForm, 'kind'> {
  path: string
  /** The declaration of the property that contains that part. */
  location?: NodeHandle<Declaration> | undefined
}

export interface TypeAnalysis {
  /** Returns the reason why a type cannot be sent as an input or as a result. */
  findError(link: Shape, side: ValueSide): TypeIssue | undefined
  /** Returns a warning about a type that can be sent. */
  findWarning(link: Shape, side: ValueSide): TypeIssue | undefined
  /** Whether the type's shape as an input differs from its shape as a result. */
  hasTwoForms(link: Shape): boolean
}

type IssuesByNode = Map<TypeNode, TypeIssue>

interface ChildEdge {
  child: TypeNode
  step: string
}

interface GraphEdges {
  children: Map<TypeNode, Record<ValueSide, ChildEdge[]>>
  parents: Map<TypeNode, TypeNode[]>
}

/** This issue only marks a node, and is never reported. */
const twoFormsMarker: TypeIssue = { path: '', description: 'of two forms', fix: '' }

/**
 * Finds the errors and warnings of every type in the graph. Types may be recursive, so each issue is propagated to the
 * types that contain it until nothing changes.
 */
export function analyzeTypes(graph: TypeGraph): TypeAnalysis {
  const nodes = [...graph.nodes.values()].reverse()
  // Most graphs have no issue at all, so the edges are listed only when the first issue has to be propagated.
  let edges: GraphEdges | undefined

  function propagate(
    side: ValueSide,
    find: (node: TypeNode, childIssues: TypeIssue[]) => TypeIssue | undefined,
  ): IssuesByNode {
    const issues: IssuesByNode = new Map()
    const queue = new Set(nodes)

    for (const node of queue) {
      queue.delete(node)
      const issue = find(node, listChildIssues(node, side, issues))
      if (!issue) continue

      issues.set(node, issue)
      edges ??= listEdges(nodes, graph)
      for (const parent of edges.parents.get(node) ?? []) if (!issues.has(parent)) queue.add(parent)
    }
    return issues
  }

  function listChildIssues(node: TypeNode, side: ValueSide, issues: IssuesByNode): TypeIssue[] {
    if (issues.size === 0) return []

    return (edges?.children.get(node)?.[side] ?? []).flatMap(({ child, step }) => {
      const issue = issues.get(child)
      if (!issue) return []

      const location = issue.location ?? node.propertyDeclarations.get(step)
      return [{ ...issue, path: shortenPath(step + issue.path), location }]
    })
  }

  const input = propagate('input', (node, childIssues) => {
    const canLeaveOut = node.form.kind === 'union' && childIssues.length < node.form.members.length
    return (
      findOwnError(node, 'input', graph) ??
      childIssues.find((each) => each.isFatal) ??
      (canLeaveOut ? undefined : childIssues[0])
    )
  })

  const result = propagate('result', (node, childIssues) => {
    // A result typed by a type parameter comes from the input, and the input holds only values that have a wire form.
    if (node.form.kind === 'variable' && !input.has(node)) return undefined
    return findOwnError(node, 'result', graph) ?? childIssues.find(({ path }) => !isInOptionalLibraryField(node, path))
  })

  const warnings = {
    input: propagate('input', (node, childIssues) => {
      if (input.has(node)) return undefined
      return findOwnWarning(node) ?? findEmptiedUnion(node) ?? childIssues[0]
    }),
    result: propagate('result', (node, childIssues) => findOwnWarning(node) ?? childIssues[0]),
  }
  const different = propagate('input', (node, childIssues) =>
    node.resultForm ? twoFormsMarker : (input.get(node) ?? result.get(node) ?? childIssues[0]),
  )

  /** Warns about `onDone?: () => void`, where only `undefined` is left once the unsupported member is removed. */
  function findEmptiedUnion(node: TypeNode): TypeIssue | undefined {
    if (node.form.kind !== 'union') return undefined

    const remaining = node.form.members.map(graph.get).filter((member) => !input.has(member))
    const [lost] = listChildIssues(node, 'input', input)
    if (!lost || remaining.some(({ form }) => form.kind !== 'undefined' && form.kind !== 'null')) return undefined
    return { ...lost, description: `${lost.description}, so no caller can send it` }
  }

  return {
    findError: (link, side) => (side === 'input' ? input : result).get(graph.get(link)),
    findWarning: (link, side) => warnings[side].get(graph.get(link)),
    hasTwoForms: (link) => different.has(graph.get(link)),
  }
}

function listEdges(nodes: TypeNode[], graph: TypeGraph): GraphEdges {
  const listChildren = (form: TypeForm): ChildEdge[] =>
    listLinks(form).map(([link, step]) => ({ child: graph.get(link), step }))
  const children = new Map(
    nodes.map((node) => {
      const input = listChildren(node.form)
      return [node, { input, result: node.resultForm ? listChildren(node.resultForm) : input }]
    }),
  )

  const parents = new Map(nodes.map((node) => [node, [] as TypeNode[]]))
  for (const [node, { input, result }] of children)
    for (const { child } of input === result ? input : [...input, ...result]) parents.get(child)?.push(node)
  return { children, parents }
}

/**
 * A database driver's result may have an optional field with no wire form, such as `blob?: Blob`, and the user cannot
 * change that type. So the function is served, and fails only if the field is ever set.
 */
function isInOptionalLibraryField(node: TypeNode, path: string): boolean {
  const form = getForm(node, 'result')
  const field = form.kind === 'object' ? form.properties.find(({ name }) => path === `.${name}`) : undefined
  const location = field?.optional && !field.typedAsRequired ? node.propertyDeclarations.get(path) : undefined
  return location !== undefined && !isUserFile(location.path)
}

/** Cuts a path through a long chain of types to its first steps. */
function shortenPath(path: string): string {
  return path.length > 100 ? `${path.slice(0, 60).replace(/[.[][^.[]*$/, '')}…` : path
}

export const neverIssue: TypeIssue = {
  path: '',
  description: 'of the type never, which no value has',
  fix: 'Look for an intersection of types that exclude each other. Int64 and Uint64 are bigints, and the other sizes are numbers.',
}

function findOwnError(node: TypeNode, side: ValueSide, graph: TypeGraph): TypeIssue | undefined {
  const form = getForm(node, side)
  const createIssue = (description: string, fix: string): TypeIssue => ({ path: '', description, fix })

  switch (form.kind) {
    case 'opaque':
      return { ...form, path: '' }
    case 'failure':
      return createIssue('a failure', 'Return or throw the failure by itself, not inside another value.')
    case 'tracked':
      return createIssue('a tracked value', 'Yield tracked(...) from a stream by itself, not inside another value.')
    case 'stream':
      return createIssue('a stream', 'A stream can only be the whole result. Use an array here.')
    case 'response':
      return createIssue('a Response', 'A Response can only be the whole result.')
    case 'file':
      return side === 'result'
        ? createIssue('a file', 'A file can only be the whole result. Return it by itself, or use a Uint8Array.')
        : undefined
    case 'toJSON':
    case 'custom':
      if (!isOwnWireForm(node, side, graph)) return undefined
      return {
        ...createIssue(
          'a type whose toJSON or wireType leads back to the same type',
          'Make toJSON or encode return a plain object or a string.',
        ),
        isFatal: true,
      }
    case 'object': {
      const impossible = form.properties.find(
        ({ shape, optional }) => !optional && graph.get(shape).form.kind === 'never',
      )
      return (
        impossible && {
          ...neverIssue,
          path: `.${impossible.name}`,
          location: node.propertyDeclarations.get(`.${impossible.name}`),
        }
      )
    }
    default:
      return undefined
  }
}

/**
 * Whether a type's wire form is that same type, so that encoding would never end. A wire form may contain its own type
 * inside an object or an array.
 */
function isOwnWireForm(start: TypeNode, side: ValueSide, graph: TypeGraph): boolean {
  // The loop also visits the nodes that it adds to the set.
  const reached = new Set([start])

  for (const node of reached) {
    const form = getForm(node, side)
    if (!['toJSON', 'custom', 'union', 'variable'].includes(form.kind)) continue

    for (const [link] of listLinks(form)) {
      if (graph.get(link) === start) return true
      reached.add(graph.get(link))
    }
  }
  return false
}

function findOwnWarning({ form }: TypeNode): TypeIssue | undefined {
  return form.kind === 'any'
    ? { path: '', description: 'of the type any, so any JSON passes', fix: 'Give it a type, or write unknown.' }
    : undefined
}
