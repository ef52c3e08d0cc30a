// What a form says about itself when it is sent.
import { ownFields } from '../browser/protocol.ts'
import type { Fields } from '../codec/fields.ts'
import type { Endpoint } from '../core/endpoint.ts'
import type { Exchange } from '../core/exchange.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'

export interface FormMark {
  id: string
  refreshes: boolean
  /** A signed `Sketch`. */
  sketch: string | undefined
}

/** Where in a page an action's result is shown with no script: at the target `id`, or else at the form. */
export interface Anchor {
  form: string
  id: string | undefined
  isInside: boolean
}

/**
 * A form that an action gave is not on its page when that is rendered again, and the action must not run twice.
 * So with no script such a form carries enough to be drawn again, with its errors.
 */
export interface Sketch {
  anchor: Anchor
  boundCount: number
  labels: FormState['labels']
  submit: string | undefined
  /** None if the form drew itself. */
  placed: FieldProps[] | undefined
}

/** The form that sent a request, for the forms in its reply. It has an anchor only if no script sent it. */
export function senderOf(exchange: Exchange): { id?: string | undefined; anchor?: Anchor | undefined } {
  return exchange.once(senderOf, () => ({}))
}

export function writeFormMark({ id, refreshes, sketch }: FormMark): string {
  return [id, refreshes ? 'refresh' : '', sketch].join(' ').trimEnd()
}

export function readFormMark(fields: Fields): FormMark | undefined {
  const [id, refresh, sketch] = lastTextOf(fields, ownFields.form)?.split(' ') ?? []
  return id ? { id, refreshes: refresh === 'refresh', sketch } : undefined
}

export function signSketch(
  state: FormState,
  { anchor, submit, placed }: Omit<Sketch, 'boundCount' | 'labels'>,
): string {
  const { id, endpoint, boundCount, labels, call } = state
  const isInAnother = ({ name }: FieldProps): boolean =>
    Boolean(placed?.some((each) => name.startsWith(`${each.name}.`)))
  const outermost = placed?.filter((each) => !isInAnother(each)).map(dataOf)

  const sketch: Sketch = { anchor, boundCount, labels, submit, placed: outermost }
  const payload = Buffer.from(JSON.stringify(sketch)).toString('base64url')
  return `${payload}.${call.exchange.environment.signer().sign('form', `${endpoint.name} ${id} ${payload}`)}`
}

/** It is signed, since it gives the attributes of elements. */
export function readSketch(mark: FormMark | undefined, { name }: Endpoint, exchange: Exchange): Sketch | undefined {
  const [payload, signature] = mark?.sketch?.split('.') ?? []
  const isOurs = signature && exchange.environment.signer().verify('form', `${name} ${mark?.id} ${payload}`, signature)
  return isOurs ? JSON.parse(Buffer.from(payload as string, 'base64url').toString()) : undefined
}

export function lastTextOf(fields: Fields, name: string): string | undefined {
  const value = fields.children?.get(name)?.values.at(-1)
  return typeof value === 'string' ? value : undefined
}

function dataOf(props: FieldProps): FieldProps {
  const isData = ([key, value]: [string, unknown]): boolean => key === 'options' || Object(value) !== value
  return Object.fromEntries(Object.entries(props).filter(isData)) as unknown as FieldProps
}
