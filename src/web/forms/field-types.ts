import type { ClassValue, UrlValue } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'
import type { CurrencyProps } from './money-control.ts'

/** The kinds of control that a `Field` can render. */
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

/** One choice of a select, or of a list of radio buttons or checkboxes. */
export type FieldOption = string | number | { value: string | number | boolean; label: string }

/**
 * The props of `<Field>`, the component that a `Form` passes to its child function. Any other prop becomes an attribute
 * of the control.
 *
 * A field that the visitor leaves blank is sent as follows:
 *
 * | Type | A blank field is |
 * |---|---|
 * | `string` | `''`, or missing if the type has a `MinLength`, `Format` or `Pattern` |
 * | `boolean` | `false`, whatever the parameter's default is |
 * | A list, a `Set` or a `Map` | Empty |
 * | A type that allows `null` | `null` |
 * | An optional object | Missing as a whole |
 * | Any other type | Missing |
 */
export interface FieldProps<Name extends string = string> extends CurrencyProps {
  /**
   * The path of the value, such as `email`, `address.city` or `items.0.product`. An object or a list renders all the
   * fields inside it. If the function takes one object, the compiler checks the name. Otherwise it is checked when the
   * form is rendered.
   */
  name: Name
  /**
   * The kind of control. `value` shows the value as read-only text. Default: chosen from the field's type.
   *
   * - `number` is a text input with the role `spinbutton` and the attribute `data-number`, because a browser's number
   *   input would turn `12,50` into 1250. The arrow keys step it. The server reads it in the app's `locale`, and checks
   *   `min`, `max` and `step`. An input outside a `Form`, or with an Alpine binding, stays the browser's own: if the
   *   browser drops a typed character, a script marks the input invalid until its text is replaced.
   * - `datetime` is in the visitor's time zone. A time that the clocks skip is refused. Of a time that occurs twice,
   *   the first is taken, unless the field was given the second.
   * - `date` reads and writes a `Date` as midnight UTC.
   */
  type?: FieldType
  /** Default: the field's name as words, such as `First name` for `firstName`. */
  label?: string
  /** Hides the label visually. Screen readers still read it. Default: false. */
  hideLabel?: boolean
  /** The help text below the control, or `false` for none. Default: the property's doc comment. */
  hint?: string | false
  /**
   * The choices, as values or as `{ value, label }`. They make a select, or checkboxes for a list. The server checks
   * the field's type, and not this list. Default: the members of a union of literals, in the order in which they are
   * written.
   */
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
  /**
   * Renders the form again from its current values whenever this field changes. On an object or a list, it covers every
   * field inside. Adding or removing a row always redraws. On any other control or wrapper, write `data-redraws`.
   * Default: false.
   *
   * A redraw keeps the focus, chosen files, passwords, and text that was typed meanwhile. A select whose chosen option
   * is gone becomes blank. A submit waits for a pending redraw, and a failed redraw shows a toast. Without JavaScript,
   * the form has an Update button, and the server calls the child function until each `value` has settled.
   *
   * | The form was rendered by | A redraw |
   * |---|---|
   * | A page | Runs the page again, with its guards and without its cache |
   * | An action that is a `query()`, and takes no file or password | Runs the action again, with the same arguments |
   * | Any other action, or a live region | Calls the child function again from the process's memory |
   *
   * A process keeps about 64 MiB of such forms, or at most about 4,000, each until it has been unused for 12 hours. The
   * data that your child function holds is not counted. Only the user or session that got a form can redraw it. When
   * the memory is full, the user or IP address with the most forms loses its oldest, and anonymous visitors cannot take
   * the half that signed-in users need. If the form is gone, the visitor is asked to reload, and a warning is logged.
   *
   * A child function from memory runs after its own call has ended. Read dependencies in a component, whose `ctx`
   * belongs to the redraw.
   */
  redraws?: boolean
  /**
   * A value that is derived from other fields. It replaces the field's text whenever a redraw changes it. Until then, a
   * value from `values` or from the visitor stays.
   */
  value?: unknown
  /**
   * Default: true if the type requires a value, except inside an optional object or one member of a union, where only
   * the server can tell. A plain `string` is required only in the browser. Add `MinLength<1>` for the server to refuse
   * a blank too.
   */
  required?: boolean
  /** Disables the control. It still saves the value that it was given, which a visitor can tamper with. */
  disabled?: boolean
  /** Shows the control, but does not let the visitor edit it. */
  readonly?: boolean
  /** Focuses the control when it appears. */
  autofocus?: boolean
  /** What the browser may fill in, such as `street-address`. A password field gets a fitting default. */
  autocomplete?: string
  /** The text of an empty control. It goes through the app's `translate`. */
  placeholder?: string
  /** For a file: the types that the file picker offers, such as `image/*`. The server does not check them. */
  accept?: string
  /** For a file: shows the chosen images. A URL, such as a `link()`, names the image to show until one is chosen. */
  preview?: boolean | UrlValue | null | undefined
  /** For a text area: its height in lines. */
  rows?: number
  /** The lowest number, or the earliest date or time. Default: for a number, the type's `Min`. */
  min?: number | string
  /** The highest number, or the latest date or time. Default: for a number, the type's `Max`. */
  max?: number | string
  /** The step of a number. Default: the field's type decides whether decimals are allowed. */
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
