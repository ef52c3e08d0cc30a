import { parseIntact } from '../../contract/codec/parse-intact.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { type Child, type Component, Markup, type Props } from '../html/node.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import type { Anchor, FormMark } from './senders.ts'
import { anyIndex } from './slots.ts'

/**
 * A form that an action gave is not on its page when that is rendered again, and the action must not run twice.
 * So with no script such a form carries enough to be drawn again, with its errors.
 */
export interface Sketch {
  anchor: Anchor
  boundCount: number
  attributes: Props
  labels: FormState['labels']
  submit: string | undefined
  /** None if the form drew itself. */
  placed: FieldProps[] | undefined
}

export function signSketch(
  state: FormState,
  { anchor, attributes, submit, placed }: Omit<Sketch, 'boundCount' | 'labels'>,
): string {
  const { id, endpoint, boundCount, labels, call } = state
  // Of a list's rows, the blank one stands for all.
  const kept = placed?.filter((field) => !placed.some((list) => isInside(field, list) && !isInBlankRow(field, list)))

  const sketch: Sketch = {
    anchor,
    boundCount,
    attributes: dataOf(attributes),
    labels,
    submit,
    placed: kept?.map(dataOf),
  }
  const payload = Buffer.from(JSON.stringify(sketch)).toString('base64url')
  return `${payload}.${call.exchange.environment.signer().sign('form', `${endpoint.name} ${id} ${payload}`)}`
}

/** It is signed, since it gives the attributes of elements. */
export function readSketch(mark: FormMark | undefined, { name }: Endpoint, exchange: Exchange): Sketch | undefined {
  const [payload, signature] = mark?.sketch?.split('.') ?? []
  const isOurs = signature && exchange.environment.signer().verify('form', `${name} ${mark?.id} ${payload}`, signature)
  return isOurs ? parseIntact(Buffer.from(payload as string, 'base64url').toString()) : undefined
}

/** Places the fields of a sketch as their author did. */
export function placeAgain(placed: FieldProps[], Field: Component<FieldProps>): Child {
  const outermost = placed.filter((field) => !placed.some((list) => isInside(field, list)))

  return outermost.map((props) => {
    const inner = placed.filter((field) => isInBlankRow(field, props))
    const movedTo = (row: string): FieldProps[] =>
      inner.map((field) => ({ ...field, name: row + field.name.slice(`${props.name}.${anyIndex}`.length) }))
    const children = inner.length > 0 ? (row: string): Child => placeAgain(movedTo(row), Field) : undefined
    return new Markup(Field, { ...props, children })
  })
}

function isInside(field: FieldProps, list: FieldProps): boolean {
  return field.name.startsWith(`${list.name}.`)
}

function isInBlankRow(field: FieldProps, list: FieldProps): boolean {
  return `${field.name}.`.startsWith(`${list.name}.${anyIndex}.`)
}

function dataOf<Given extends object>(props: Given): Given {
  const isData = ([key, value]: [string, unknown]): boolean => key === 'options' || Object(value) !== value
  return Object.fromEntries(Object.entries(props).filter(isData)) as Given
}
