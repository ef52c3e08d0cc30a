import type { Declaration } from 'typescript/ast'
import type { NodeHandle } from 'typescript/sync'
import type { Shape } from '../../contract/shape.ts'
import { isUserFile } from './places.ts'
import { type Form, getForm, linksOf, type Opaque, type Side, type TypeGraph, type TypeNode } from './type-graph.ts'

/** Something inside a type, with the way to it. */
export interface Finding extends Omit<Opaque, 'kind'> {
  path: string
  /** The property that holds it. */
  place?: NodeHandle<Declaration> | undefined
}

export interface Survey {
  /** What keeps a type from travelling in one direction. */
  obstacle(link: Shape, side: Side): Finding | undefined
  /** What deserves a warning in a type that can travel. */
  doubt(link: Shape, side: Side): Finding | undefined
  /** Whether the type has another shape as an input than as a result. */
  differs(link: Shape): boolean
}

type Findings = Map<TypeNode, Finding>

interface Child {
  child: TypeNode
  step: string
}

/** Only marks a node, and is never reported. */
const hasTwoForms: Finding = { path: '', what: 'of two forms', fix: '' }

/** Types may be recursive, so each answer is spread from where it arises until nothing changes. */
export function survey(graph: TypeGraph): Survey {
  const nodes = [...graph.nodes.values()].reverse()
  const listChildren = (form: Form): Child[] => linksOf(form).map(([link, step]) => ({ child: graph.get(link), step }))
  const children = new Map(
    nodes.map((node) => {
      const input = listChildren(node.form)
      return [node, { input, result: node.resultForm ? listChildren(node.resultForm) : input }]
    }),
  )

  const holders = new Map(nodes.map((node) => [node, [] as TypeNode[]]))
  for (const [node, { input, result }] of children)
    for (const { child } of input === result ? input : [...input, ...result]) holders.get(child)?.push(node)

  function spread(side: Side, find: (node: TypeNode, inside: Finding[]) => Finding | undefined): Findings {
    const findings: Findings = new Map()
    const waiting = new Set(nodes)

    for (const node of waiting) {
      waiting.delete(node)
      const finding = find(node, inside(node, side, findings))
      if (!finding) continue

      findings.set(node, finding)
      for (const holder of holders.get(node) ?? []) if (!findings.has(holder)) waiting.add(holder)
    }
    return findings
  }

  function inside(node: TypeNode, side: Side, findings: Findings): Finding[] {
    return (children.get(node)?.[side] ?? []).flatMap(({ child, step }) => {
      const finding = findings.get(child)
      return finding
        ? [{ ...finding, path: shorten(step + finding.path), place: finding.place ?? node.places.get(step) }]
        : []
    })
  }

  const input = spread('input', (node, found) => {
    const canLeaveOut = node.form.kind === 'union' && found.length < node.form.members.length
    return (
      ownObstacle(node, 'input', graph) ?? found.find((each) => each.isMistake) ?? (canLeaveOut ? undefined : found[0])
    )
  })

  const result = spread('result', (node, found) => {
    // A result typed by a type parameter is made of what came in, and only what can travel came in.
    if (node.form.kind === 'variable' && !input.has(node)) return undefined
    return ownObstacle(node, 'result', graph) ?? found.find(({ path }) => !isInOptionalLibraryField(node, path))
  })

  const doubts = {
    input: spread('input', (node, found) =>
      input.has(node) ? undefined : (ownDoubt(node) ?? emptied(node) ?? found[0]),
    ),
    result: spread('result', (node, found) => ownDoubt(node) ?? found[0]),
  }
  const different = spread('input', (node, found) =>
    node.resultForm ? hasTwoForms : (input.get(node) ?? result.get(node) ?? found[0]),
  )

  /** `onDone?: () => void` loses its only real member, which the writer may not expect. */
  function emptied(node: TypeNode): Finding | undefined {
    if (node.form.kind !== 'union') return undefined

    const kept = node.form.members.map(graph.get).filter((member) => !input.has(member))
    const [lost] = inside(node, 'input', input)
    if (!lost || kept.some(({ form }) => form.kind !== 'undefined' && form.kind !== 'null')) return undefined
    return { ...lost, what: `${lost.what}, so no caller can give it` }
  }

  return {
    obstacle: (link, side) => (side === 'input' ? input : result).get(graph.get(link)),
    doubt: (link, side) => doubts[side].get(graph.get(link)),
    differs: (link) => different.has(graph.get(link)),
  }
}

/**
 * A database driver's result may have an optional field with no wire form, such as `blob?: Blob`, and the user cannot
 * change that type. So the function is served, and fails only if the field is ever set.
 */
function isInOptionalLibraryField(node: TypeNode, path: string): boolean {
  const form = getForm(node, 'result')
  const field = form.kind === 'object' ? form.properties.find(({ name }) => path === `.${name}`) : undefined
  const place = field?.optional && !field.typedAsRequired ? node.places.get(path) : undefined
  return place !== undefined && !isUserFile(place.path)
}

/** The way into a long chain of types is cut to its first steps. */
function shorten(path: string): string {
  return path.length > 100 ? `${path.slice(0, 60).replace(/[.[][^.[]*$/, '')}…` : path
}

export const neverFinding: Finding = {
  path: '',
  what: 'of the type never, which no value has',
  fix: 'Look for an intersection of types that exclude each other. Int64 and Uint64 are bigints, and the other sizes are numbers.',
}

function ownObstacle(node: TypeNode, side: Side, graph: TypeGraph): Finding | undefined {
  const form = getForm(node, side)
  const here = (what: string, fix: string): Finding => ({ path: '', what, fix })

  switch (form.kind) {
    case 'opaque':
      return { ...form, path: '' }
    case 'failure':
      return here('a failure', 'Return or throw it by itself, not inside a value.')
    case 'tracked':
      return here('a tracked value', 'Only a stream can yield one, and only by itself.')
    case 'stream':
      return here('a stream', 'A stream can only be the whole result. Use an array here.')
    case 'response':
      return here('a Response', 'A Response can only be the whole result.')
    case 'file':
      return side === 'result'
        ? here('a file', 'A file can only be the whole result. Return it by itself, or use a Uint8Array.')
        : undefined
    case 'toJSON':
    case 'custom':
      if (!travelsAsItself(node, side, graph)) return undefined
      return {
        ...here(
          'a type whose toJSON or wireType leads back to the same type',
          'Return a plain object or a string there.',
        ),
        isMistake: true,
      }
    case 'object': {
      const impossible = form.properties.find(
        ({ shape, optional }) => !optional && graph.get(shape).form.kind === 'never',
      )
      return (
        impossible && { ...neverFinding, path: `.${impossible.name}`, place: node.places.get(`.${impossible.name}`) }
      )
    }
    default:
      return undefined
  }
}

/** A wire form may hold its own type inside an object or an array, but it cannot simply be that type again. */
function travelsAsItself(start: TypeNode, side: Side, graph: TypeGraph): boolean {
  // The set grows while it is walked.
  const reached = new Set([start])

  for (const node of reached) {
    const form = getForm(node, side)
    if (!['toJSON', 'custom', 'union', 'variable'].includes(form.kind)) continue

    for (const [link] of linksOf(form)) {
      if (graph.get(link) === start) return true
      reached.add(graph.get(link))
    }
  }
  return false
}

function ownDoubt({ form }: TypeNode): Finding | undefined {
  return form.kind === 'any'
    ? { path: '', what: 'of the type any, so any JSON passes', fix: 'Give it a type, or write unknown.' }
    : undefined
}
