import { parseIntact } from '../../contract/codec/parse-intact.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { type Child, type Component, Markup, type Props } from '../html/node.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import type { FormMarker, ResultAnchor } from './senders.ts'
import { templateIndex } from './slots.ts'

/**
 * A form that an action gave is not on its page when that is rendered again, and the action must not run twice.
 * So with no script such a form carries enough to be drawn again, with its errors.
 */
export interface FormSnapshot {
  anchor: ResultAnchor
  boundCount: number
  attributes: Props
  labels: FormState['labels']
  submit: string | undefined
  /** None if the form drew itself. */
  placed: FieldProps[] | undefined
}

export function signSnapshot(
  state: FormState,
  { anchor, attributes, submit, placed }: Omit<FormSnapshot, 'boundCount' | 'labels'>,
): string {
  const { id, endpoint, boundCount, labels, call } = state
  // Of a list's rows, the blank one stands for all.
  const storedFields = placed?.filter(
    (field) => !placed.some((list) => isInside(field, list) && !isInTemplateRow(field, list)),
  )

  const snapshot: FormSnapshot = {
    anchor,
    boundCount,
    attributes: pickSerializable(attributes),
    labels,
    submit,
    placed: storedFields?.map(pickSerializable),
  }
  const payload = Buffer.from(JSON.stringify(snapshot)).toString('base64url')
  return `${payload}.${call.exchange.environment.signer().sign('form', `${endpoint.name} ${id} ${payload}`)}`
}

/** It is signed, since it gives the attributes of elements. */
export function readSnapshot(
  marker: FormMarker | undefined,
  { name }: Endpoint,
  exchange: Exchange,
): FormSnapshot | undefined {
  const [payload, signature] = marker?.snapshot?.split('.') ?? []
  const isValid =
    signature && exchange.environment.signer().verify('form', `${name} ${marker?.id} ${payload}`, signature)
  return isValid ? parseIntact(Buffer.from(payload as string, 'base64url').toString()) : undefined
}

/** Places the fields of a sketch as their author did. */
export function renderSnapshotFields(placed: FieldProps[], Field: Component<FieldProps>): Child {
  const outermost = placed.filter((field) => !placed.some((list) => isInside(field, list)))

  return outermost.map((props) => {
    const inner = placed.filter((field) => isInTemplateRow(field, props))
    const moveToRow = (row: string): FieldProps[] =>
      inner.map((field) => ({ ...field, name: row + field.name.slice(`${props.name}.${templateIndex}`.length) }))
    const children = inner.length > 0 ? (row: string): Child => renderSnapshotFields(moveToRow(row), Field) : undefined
    return new Markup(Field, { ...props, children })
  })
}

function isInside(field: FieldProps, list: FieldProps): boolean {
  return field.name.startsWith(`${list.name}.`)
}

function isInTemplateRow(field: FieldProps, list: FieldProps): boolean {
  return `${field.name}.`.startsWith(`${list.name}.${templateIndex}.`)
}

function pickSerializable<Given extends object>(props: Given): Given {
  const isData = ([key, value]: [string, unknown]): boolean => key === 'options' || Object(value) !== value
  return Object.fromEntries(Object.entries(props).filter(isData)) as Given
}
