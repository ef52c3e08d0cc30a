import type { ClassValue } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'

export type FieldType =
  | 'text'
  | 'email'
  | 'phone'
  | 'url'
  | 'search'
  | 'password'
  | 'number'
  | 'date'
  | 'time'
  | 'datetime'
  | 'textarea'
  | 'select'
  | 'checkbox'
  | 'radio'
  | 'file'
  | 'hidden'
  | 'value'

export type FieldOption = string | number | { value: string | number | boolean; label: string }

/** Any other prop is an attribute of the control. */
export interface FieldProps<Name extends string = string> {
  name: Name
  /** Default: what fits the type. `value` only shows it. */
  type?: FieldType
  /** Default: the name, as words. */
  label?: string
  /** Leaves the label to screen readers. */
  hideLabel?: boolean
  /** Default: the property's doc comment. */
  hint?: string | false
  /** Default: the members of a union of literals. */
  options?: readonly FieldOption[]
  /** For the box around label and control. */
  class?: ClassValue
  controlClass?: ClassValue
  /** For a list: draws one row, whose name it is given. */
  children?: (row: `${Name}.${number}`) => Child
  /** Default: whether the type needs a value. */
  required?: boolean
  disabled?: boolean
  readonly?: boolean
  autofocus?: boolean
  autocomplete?: string
  placeholder?: string
  accept?: string
  rows?: number
  min?: number | string
  max?: number | string
  step?: number | 'any'
}

type Leaf = string | number | bigint | boolean | Date | URL | Blob | Uint8Array

/** The names of the fields in a value, down to five levels. */
export type FieldName<Value, Depth extends unknown[] = []> = Depth['length'] extends 5
  ? string
  : Value extends Leaf | null | undefined
    ? never
    : Value extends ReadonlyArray<infer Item> | ReadonlySet<infer Item>
      ? `${number}` | `${number}.${FieldName<Item, [...Depth, 0]>}`
      : { [Key in keyof Value & string]-?: Key | `${Key}.${FieldName<Value[Key], [...Depth, 0]>}` }[keyof Value &
          string]

/** The types do not know the names of parameters, so with several of them a name is checked as the form is rendered. */
export type InputOf<Open extends unknown[]> = Open extends [(infer Only)?]
  ? [NonNullable<Only>] extends [Leaf | Iterable<unknown>]
    ? Record<string, unknown>
    : NonNullable<Only>
  : Record<string, unknown>

/** Some of a form's input, to fill its fields with. */
export type Filling<Value> = Value extends Leaf | null | undefined
  ? Value
  : Value extends ReadonlyArray<infer Item>
    ? readonly Filling<Item>[]
    : Value extends ReadonlySet<unknown>
      ? Value
      : { readonly [Key in keyof Value]?: Filling<Value[Key]> | null | undefined }
