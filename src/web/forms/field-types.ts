import type { ClassValue, UrlValue } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'
import type { CurrencyProps } from './money-control.ts'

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

/** The props of `<Field>`. Any other prop becomes an attribute of the control. */
export interface FieldProps<Name extends string = string> extends CurrencyProps {
  name: Name
  /** The kind of control. `value` shows the value as read-only text. Default: chosen from the field's type. */
  type?: FieldType
  /** Default: the field's name as words, such as `First name` for `firstName`. */
  label?: string
  /** Hides the label visually. Screen readers still read it. */
  hideLabel?: boolean
  /** The help text below the control, or `false` for none. Default: the property's doc comment. */
  hint?: string | false
  /** The choices of a select, a radio group or a checkbox group. Default: the members of a union of literals. */
  options?: readonly FieldOption[]
  /** Classes for the element that wraps the label and the control. */
  class?: ClassValue
  /** Classes for the control itself. */
  controlClass?: ClassValue
  /**
   * For a list field: renders one row. `row` is the row's field name, such as `items.0`. `index` is -1 for the blank row
   * that the Add button copies.
   */
  children?: (row: `${Name}.${number}`, index: number) => Child
  /** Renders the form again from its current values whenever this field changes. */
  redraws?: boolean
  /** A value that is derived from other fields. It replaces the field's text whenever a redraw changes it. */
  value?: unknown
  /** Default: true if the type requires a value. */
  required?: boolean
  disabled?: boolean
  readonly?: boolean
  autofocus?: boolean
  autocomplete?: string
  placeholder?: string
  accept?: string
  /** For a file: shows the chosen images. A URL names the image to show until one is chosen. */
  preview?: boolean | UrlValue | null | undefined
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

/**
 * The input of a form, given its unbound parameters. TypeScript types do not expose parameter names, so unless the
 * input is a single object, field names are checked only when the form is rendered.
 */
export type InputOf<Open extends unknown[]> = Open extends [(infer Only)?]
  ? [NonNullable<Only>] extends [Leaf | Iterable<unknown>]
    ? Record<string, unknown>
    : NonNullable<Only>
  : Record<string, unknown>

/** The initial values of a form: its input, with every property optional. */
export type Filling<Value> = Value extends Leaf | null | undefined
  ? Value
  : Value extends ReadonlyArray<infer Item>
    ? readonly Filling<Item>[]
    : Value extends ReadonlySet<unknown>
      ? Value
      : { readonly [Key in keyof Value]?: Filling<Value[Key]> | null | undefined }

/** What a form holds so far: its input, without the values that are missing or invalid. */
export type PartialInput<Value> = unknown extends Value
  ? Value
  : Value extends Leaf | null | undefined | ReadonlyMap<unknown, unknown>
    ? Value
    : Value extends ReadonlyArray<infer Item>
      ? readonly (PartialInput<Item> | (Item extends Leaf ? undefined : never))[]
      : Value extends ReadonlySet<infer Item>
        ? ReadonlySet<PartialInput<Item>>
        : { readonly [Key in keyof Value]?: PartialInput<Value[Key]> }
