import type { DeclaredFailure, Parameter, Signature } from '../../contract/contract.ts'
import type { Literal, Shape } from '../../contract/shape.ts'
import { type Finding, neverFinding, type Survey } from './obstacles.ts'
import type { ReadSignature } from './read-signature.ts'
import { joinMembers, type Shaper } from './shapes.ts'
import type { Form, Side, TypeGraph } from './type-graph.ts'

type FailureForm = Extract<Form, { kind: 'failure' }>

/** What a function gives back, sorted into its values and its failures. */
interface Outcomes {
  values: Shape[]
  failures: FailureForm[]
  stream: boolean
  tracked: boolean
  /** It may give a stream, or something else. */
  isMixed: boolean
}

/** All that stands in the way of a signature, and all that deserves a warning, with paths that start at its parts. */
export function inspectSignature(
  read: ReadSignature,
  graph: TypeGraph,
  survey: Survey,
): { obstacles: Finding[]; doubts: Finding[] } {
  const { values, failures, stream, isMixed } = outcomesOf(read.result, graph)
  const isFile = (link: Shape): boolean => !stream && ['file', 'response'].includes(graph.get(link).form.kind)

  const parts: [label: string, link: Shape, side: Side][] = [
    ...read.parameters.map(({ name, shape }): [string, Shape, Side] => [name, shape, 'input']),
    ...values.filter((link) => !isFile(link)).map((link): [string, Shape, Side] => ['result', link, 'result']),
    ...failures.map(({ data }): [string, Shape, Side] => ['failure.data', data, 'result']),
  ]
  const collect = (find: (link: Shape, side: Side) => Finding | undefined): Finding[] =>
    parts.flatMap(([label, link, side]) => {
      const finding = find(link, side)
      return finding ? [{ ...finding, path: label + finding.path }] : []
    })

  const obstacles = collect((link, side) =>
    side === 'input' && graph.get(link).form.kind === 'never' ? neverFinding : survey.obstacle(link, side),
  )
  if (isMixed)
    obstacles.push({ path: 'result', what: 'sometimes a stream and sometimes not', fix: 'Make it two functions.' })
  return { obstacles, doubts: collect(survey.doubt) }
}

export function shapeResult(
  read: ReadSignature,
  graph: TypeGraph,
  shaper: Shaper,
): Pick<Signature, 'result' | 'stream' | 'tracked' | 'failures'> {
  const { values, failures, stream, tracked } = outcomesOf(read.result, graph)
  const byCode = new Map<string, FailureForm[]>()

  for (const failure of failures) {
    for (const code of literalsOf(failure.code, graph))
      byCode.set(String(code), [...(byCode.get(String(code)) ?? []), failure])
  }

  const declared = [...byCode].map(([code, alike]): DeclaredFailure => {
    const data = joinMembers(alike.map((failure) => shaper.shapeOf(failure.data, 'result')))
    const statuses = new Set(alike.map((failure) => literalsOf(failure.status, graph).join()))
    const status = statuses.size === 1 && Number([...statuses][0])
    return { code, ...(status && { status }), ...(data.kind !== 'undefined' && { data }) }
  })
  const result = joinMembers(values.map((link) => shaper.shapeOf(link, 'result')))
  return { result, ...(stream && { stream }), ...(tracked && { tracked }), failures: declared }
}

export function shapeParameters({ parameters }: ReadSignature, shaper: Shaper): Parameter[] {
  return parameters.map((parameter) => {
    const shape = (parameter.optional ? shaper.optionalShapeOf : shaper.shapeOf)(parameter.shape, 'input')
    return { ...parameter, shape: parameter.rest && shape.kind === 'unknown' ? { kind: 'array', items: shape } : shape }
  })
}

function outcomesOf(result: Shape, graph: TypeGraph): Outcomes {
  const { values, failures } = splitFailures(result, graph)
  const streams = values.map((link) => graph.get(link).form).filter((form) => form.kind === 'stream')
  if (streams.length === 0) return { values, failures, stream: false, tracked: false, isMixed: false }

  const yielded = streams.map(({ item }) => splitFailures(item, graph))
  const returned = streams.flatMap((stream) => (stream.returned ? [splitFailures(stream.returned, graph)] : []))
  const items = yielded.flatMap((each) => each.values).map((link) => ({ link, form: graph.get(link).form }))
  return {
    values: items.map(({ link, form }) => (form.kind === 'tracked' ? form.value : link)),
    tracked: items.some(({ form }) => form.kind === 'tracked'),
    failures: [...failures, ...[...yielded, ...returned].flatMap((each) => each.failures)],
    stream: true,
    isMixed: streams.length < values.length,
  }
}

/** A union is opened only if it holds more than plain values, so that it keeps its name. */
function splitFailures(link: Shape, graph: TypeGraph): Pick<Outcomes, 'values' | 'failures'> {
  const { form } = graph.get(link)
  if (form.kind === 'failure') return { values: [], failures: [form] }
  if (form.kind !== 'union') return { values: [link], failures: [] }

  const parts = form.members.map((member) => splitFailures(member, graph))
  const values = parts.flatMap((part) => part.values)
  const failures = parts.flatMap((part) => part.failures)
  const isPlain =
    failures.length === 0 &&
    values.every((each) => !['stream', 'tracked', 'file', 'response'].includes(graph.get(each).form.kind))
  return isPlain ? { values: [link], failures } : { values, failures }
}

function literalsOf(link: Shape, graph: TypeGraph): Literal[] {
  const { form } = graph.get(link)
  if (form.kind === 'union') return form.members.flatMap((member) => literalsOf(member, graph))
  return form.kind === 'literal' ? [form.value] : []
}
