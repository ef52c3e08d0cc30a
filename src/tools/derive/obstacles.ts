import type { Declaration } from 'typescript/ast'
import type { NodeHandle } from 'typescript/sync'
import type { Shape } from '../../contract/shape.ts'
import { isUserFile } from './places.ts'
import {
  getForm,
  listLinks,
  type OpaqueForm,
  type TypeForm,
  type TypeGraph,
  type TypeNode,
  type ValueSide,
} from './type-graph.ts'

/** Something inside a type, with the way to it. */
export interface TypeIssue extends Omit<OpaqueForm, 'kind'> {
  path: string
  /** The property that holds it. */
  location?: NodeHandle<Declaration> | undefined
}

export interface TypeAnalysis {
  /** What keeps a type from travelling in one direction. */
  findError(link: Shape, side: ValueSide): TypeIssue | undefined
  /** What deserves a warning in a type that can travel. */
  findWarning(link: Shape, side: ValueSide): TypeIssue | undefined
  /** Whether the type has another shape as an input than as a result. */
  hasTwoForms(link: Shape): boolean
}

type IssuesByNode = Map<TypeNode, TypeIssue>

interface ChildEdge {
  child: TypeNode
  step: string
}

/** Only marks a node, and is never reported. */
const twoFormsMarker: TypeIssue = { path: '', description: 'of two forms', fix: '' }

/** Types may be recursive, so each answer is spread from where it arises until nothing changes. */
export function analyzeTypes(graph: TypeGraph): TypeAnalysis {
  const nodes = [...graph.nodes.values()].reverse()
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

  function propagate(
    side: ValueSide,
    find: (node: TypeNode, listChildIssues: TypeIssue[]) => TypeIssue | undefined,
  ): IssuesByNode {
    const issues: IssuesByNode = new Map()
    const queue = new Set(nodes)

    for (const node of queue) {
      queue.delete(node)
      const issue = find(node, listChildIssues(node, side, issues))
      if (!issue) continue

      issues.set(node, issue)
      for (const parent of parents.get(node) ?? []) if (!issues.has(parent)) queue.add(parent)
    }
    return issues
  }

  function listChildIssues(node: TypeNode, side: ValueSide, issues: IssuesByNode): TypeIssue[] {
    return (children.get(node)?.[side] ?? []).flatMap(({ child, step }) => {
      const issue = issues.get(child)
      return issue
        ? [
            {
              ...issue,
              path: shortenPath(step + issue.path),
              location: issue.location ?? node.propertyDeclarations.get(step),
            },
          ]
        : []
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
    // A result typed by a type parameter is made of what came in, and only what can travel came in.
    if (node.form.kind === 'variable' && !input.has(node)) return undefined
    return findOwnError(node, 'result', graph) ?? childIssues.find(({ path }) => !isInOptionalLibraryField(node, path))
  })

  const warnings = {
    input: propagate('input', (node, childIssues) =>
      input.has(node) ? undefined : (findOwnWarning(node) ?? findEmptiedUnion(node) ?? childIssues[0]),
    ),
    result: propagate('result', (node, childIssues) => findOwnWarning(node) ?? childIssues[0]),
  }
  const different = propagate('input', (node, childIssues) =>
    node.resultForm ? twoFormsMarker : (input.get(node) ?? result.get(node) ?? childIssues[0]),
  )

  /** `onDone?: () => void` loses its only real member, which the writer may not expect. */
  function findEmptiedUnion(node: TypeNode): TypeIssue | undefined {
    if (node.form.kind !== 'union') return undefined

    const remaining = node.form.members.map(graph.get).filter((member) => !input.has(member))
    const [lost] = listChildIssues(node, 'input', input)
    if (!lost || remaining.some(({ form }) => form.kind !== 'undefined' && form.kind !== 'null')) return undefined
    return { ...lost, description: `${lost.description}, so no caller can give it` }
  }

  return {
    findError: (link, side) => (side === 'input' ? input : result).get(graph.get(link)),
    findWarning: (link, side) => warnings[side].get(graph.get(link)),
    hasTwoForms: (link) => different.has(graph.get(link)),
  }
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

/** The way into a long chain of types is cut to its first steps. */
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
      return createIssue('a failure', 'Return or throw it by itself, not inside a value.')
    case 'tracked':
      return createIssue('a tracked value', 'Only a stream can yield one, and only by itself.')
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
          'Return a plain object or a string there.',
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

/** A wire form may hold its own type inside an object or an array, but it cannot simply be that type again. */
function isOwnWireForm(start: TypeNode, side: ValueSide, graph: TypeGraph): boolean {
  // The set grows while it is walked.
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
