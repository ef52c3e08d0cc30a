import type { DeclaredFailure, Parameter, Signature } from '../../contract/contract.ts'
import type { Literal, Shape } from '../../contract/shape.ts'
import { neverIssue, type TypeAnalysis, type TypeIssue } from './analyze.ts'
import type { LinkedSignature } from './read-signature.ts'
import { joinMembers, type ShapeBuilder } from './shapes.ts'
import type { TypeForm, TypeGraph, ValueSide } from './type-graph.ts'

type FailureForm = Extract<TypeForm, { kind: 'failure' }>

/** A function's return type, split into values and failures. */
interface ResultVariants {
  values: Shape[]
  failures: FailureForm[]
  stream: boolean
  tracked: boolean
  /** The function sometimes returns a stream, and sometimes another value. */
  isMixed: boolean
}

/**
 * Returns the errors and warnings of a signature. Each path starts with a parameter's name, `result` or `failure.data`.
 */
export function inspectSignature(
  signature: LinkedSignature,
  graph: TypeGraph,
  analysis: TypeAnalysis,
): { errors: TypeIssue[]; warnings: TypeIssue[] } {
  const { values, failures, stream, isMixed } = splitResult(signature.result, graph)
  const isFile = (link: Shape): boolean => !stream && ['file', 'response'].includes(graph.get(link).form.kind)

  const slots: [label: string, link: Shape, side: ValueSide][] = [
    ...signature.parameters.map(({ name, shape }): [string, Shape, ValueSide] => [name, shape, 'input']),
    ...values.filter((link) => !isFile(link)).map((link): [string, Shape, ValueSide] => ['result', link, 'result']),
    ...failures.map(({ data }): [string, Shape, ValueSide] => ['failure.data', data, 'result']),
  ]
  const collect = (find: (link: Shape, side: ValueSide) => TypeIssue | undefined): TypeIssue[] =>
    slots.flatMap(([label, link, side]) => {
      const issue = find(link, side)
      return issue ? [{ ...issue, path: label + issue.path }] : []
    })

  const errors = collect((link, side) =>
    side === 'input' && graph.get(link).form.kind === 'never' ? neverIssue : analysis.findError(link, side),
  )
  if (isMixed)
    errors.push({
      path: 'result',
      description: 'sometimes a stream and sometimes not',
      fix: 'Split the function into two: one that streams, and one that does not.',
    })
  return { errors, warnings: collect(analysis.findWarning) }
}

export function buildResultShape(
  signature: LinkedSignature,
  graph: TypeGraph,
  builder: ShapeBuilder,
): Pick<Signature, 'result' | 'stream' | 'tracked' | 'failures'> {
  const { values, failures, stream, tracked } = splitResult(signature.result, graph)
  const byCode = new Map<string, FailureForm[]>()

  for (const failure of failures) {
    for (const code of listLiterals(failure.code, graph))
      byCode.set(String(code), [...(byCode.get(String(code)) ?? []), failure])
  }

  const declared = [...byCode].map(([code, sameCode]): DeclaredFailure => {
    const data = joinMembers(sameCode.map((failure) => builder.buildShape(failure.data, 'result')))
    const statuses = new Set(sameCode.map((failure) => listLiterals(failure.status, graph).join()))
    const status = statuses.size === 1 && Number([...statuses][0])
    return { code, ...(status && { status }), ...(data.kind !== 'undefined' && { data }) }
  })
  const result = joinMembers(values.map((link) => builder.buildShape(link, 'result')))
  return { result, ...(stream && { stream }), ...(tracked && { tracked }), failures: declared }
}

export function buildParameterShapes({ parameters }: LinkedSignature, builder: ShapeBuilder): Parameter[] {
  return parameters.map((parameter) => {
    const shape = (parameter.optional ? builder.buildOptionalShape : builder.buildShape)(parameter.shape, 'input')
    return { ...parameter, shape: parameter.rest && shape.kind === 'unknown' ? { kind: 'array', items: shape } : shape }
  })
}

function splitResult(result: Shape, graph: TypeGraph): ResultVariants {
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

/** A union of plain values is not split, so that it keeps its name. */
function splitFailures(link: Shape, graph: TypeGraph): Pick<ResultVariants, 'values' | 'failures'> {
  const { form } = graph.get(link)
  if (form.kind === 'failure') return { values: [], failures: [form] }
  if (form.kind !== 'union') return { values: [link], failures: [] }

  const slots = form.members.map((member) => splitFailures(member, graph))
  const values = slots.flatMap((part) => part.values)
  const failures = slots.flatMap((part) => part.failures)
  const isPlain =
    failures.length === 0 &&
    values.every((each) => !['stream', 'tracked', 'file', 'response'].includes(graph.get(each).form.kind))
  return isPlain ? { values: [link], failures } : { values, failures }
}

function listLiterals(link: Shape, graph: TypeGraph): Literal[] {
  const { form } = graph.get(link)
  if (form.kind === 'union') return form.members.flatMap((member) => listLiterals(member, graph))
  return form.kind === 'literal' ? [form.value] : []
}
