import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { type Child, type Component, Markup, type Props } from '../html/node.ts'
import { templateIndex } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import type { FormMarker, ResultAnchor } from './source-form.ts'

/**
 * The data that is needed to render a form again with its errors, after a submission without JavaScript.
 *
 * A form that an action returned is missing when its page is rendered again, and that action must not run twice. Such a
 * form therefore carries a signed snapshot of itself.
 */
export interface FormSnapshot {
  anchor: ResultAnchor
  boundCount: number
  attributes: Props
  labels: FormState['labels']
  submit: string | undefined
  /** The fields that the app placed itself. Undefined if the form rendered its default fields. */
  placed: FieldProps[] | undefined
}

export function signSnapshot(
  state: FormState,
  { anchor, attributes, submit, placed }: Omit<FormSnapshot, 'boundCount' | 'labels'>,
): string {
  const { id, endpoint, boundCount, labels, call } = state
  // All rows of a list have the same fields, so only the template row is stored.
  const names = new Set(placed?.map(({ name }) => name))
  const storedFields = placed?.filter((field) =>
    listAncestorNames(field).every((name) => !names.has(name) || isInTemplateRow(field, { name })),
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
  return `${payload}.${call.exchange.environment.getSigner().sign('form', `${endpoint.name} ${id} ${payload}`)}`
}

/**
 * Returns the snapshot of a submitted form, or undefined if it is missing or its signature is wrong. The signature is
 * needed because a snapshot supplies HTML attributes.
 */
export function readSnapshot(
  marker: FormMarker | undefined,
  { name }: Endpoint,
  exchange: Exchange,
): FormSnapshot | undefined {
  const [payload, signature] = marker?.snapshot?.split('.') ?? []
  const isValid =
    signature && exchange.environment.getSigner().verify('form', `${name} ${marker?.id} ${payload}`, signature)
  return isValid ? parseJsonSafely(Buffer.from(payload as string, 'base64url').toString()) : undefined
}

/** Renders the fields of a snapshot in the order and nesting in which the app placed them. */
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

function listAncestorNames({ name }: FieldProps): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index))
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
