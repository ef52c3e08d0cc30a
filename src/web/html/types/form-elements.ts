import type { FieldAttributes, GlobalAttributes, Numeric, Optional, Suggest, UrlValue } from '../attribute-types.ts'
import type { BrowsingTarget, Tag } from './html-elements.ts'

export interface FormElements {
  button: Tag<Button>
  datalist: GlobalAttributes
  fieldset: Tag<Control>
  form: Field<Form>
  input: Field<Input>
  label: Tag<{ for: string }>
  legend: GlobalAttributes
  meter: Tag<{ high: Numeric; low: Numeric; max: Numeric; min: Numeric; optimum: Numeric; value: Numeric }>
  optgroup: Tag<{ disabled: boolean; label: string }>
  option: Tag<{ disabled: boolean; label: string; selected: boolean; value: Value }>
  output: Tag<{ for: string; form: string; name: string }>
  progress: Tag<{ max: Numeric; value: Numeric }>
  select: Field<Select>
  selectedcontent: GlobalAttributes
  textarea: Field<TextArea>
}

type Field<Own> = FieldAttributes & Optional<Own>

type Value = string | number | bigint | boolean

type Method = 'get' | 'post' | 'dialog' | 'GET' | 'POST'

type Encoding = 'application/x-www-form-urlencoded' | 'multipart/form-data' | 'text/plain'

type Autocomplete = Suggest<
  'on' | 'off' | 'name' | 'email' | 'username' | 'current-password' | 'new-password' | 'one-time-code' | 'tel'
>

interface Form {
  'accept-charset': string
  action: UrlValue
  autocomplete: 'on' | 'off'
  enctype: Encoding
  method: Method
  name: string
  novalidate: boolean
  rel: string
  target: BrowsingTarget
}

interface Control {
  disabled: boolean
  form: string
  name: string
}

interface Submitter extends Control {
  formaction: UrlValue
  formenctype: Encoding
  formmethod: Method
  formnovalidate: boolean
  formtarget: BrowsingTarget
  popovertarget: string
  popovertargetaction: 'toggle' | 'show' | 'hide'
  value: Value
}

interface Button extends Submitter {
  command: 'show-modal' | 'close' | 'request-close' | 'show-popover' | 'hide-popover' | 'toggle-popover' | `--${string}`
  commandfor: string
  type: 'submit' | 'reset' | 'button'
}

interface TextEntry {
  autocomplete: Autocomplete
  dirname: string
  maxlength: Numeric
  minlength: Numeric
  placeholder: string
  readonly: boolean
  required: boolean
}

interface Input extends Submitter, TextEntry {
  accept: string
  alpha: boolean
  alt: string
  capture: boolean | 'user' | 'environment'
  checked: boolean
  children: never
  colorspace: 'limited-srgb' | 'display-p3'
  height: Numeric
  list: string
  max: string | number
  min: string | number
  multiple: boolean
  pattern: string
  size: Numeric
  src: UrlValue
  step: Numeric | 'any'
  switch: boolean
  type: InputType
  webkitdirectory: boolean
  width: Numeric
}

type InputType =
  | 'button'
  | 'checkbox'
  | 'color'
  | 'date'
  | 'datetime-local'
  | 'email'
  | 'file'
  | 'hidden'
  | 'image'
  | 'month'
  | 'number'
  | 'password'
  | 'radio'
  | 'range'
  | 'reset'
  | 'search'
  | 'submit'
  | 'tel'
  | 'text'
  | 'time'
  | 'url'
  | 'week'

interface Select extends Control {
  autocomplete: Autocomplete
  multiple: boolean
  required: boolean
  size: Numeric
}

interface TextArea extends Control, TextEntry {
  cols: Numeric
  rows: Numeric
  /** Rendered as the element's content. */
  value: string | number
  wrap: 'soft' | 'hard' | 'off'
}
