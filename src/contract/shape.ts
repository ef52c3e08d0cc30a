/** A type as it travels, in plain data. Every codec, client and document is made from these. */
export type Shape =
  | { kind: 'null' | 'undefined' | 'boolean' | 'unknown' | 'never' | 'date' | 'url' | 'file' | 'response' }
  | { kind: 'literal'; value: Literal }
  | { kind: 'bytes'; buffer?: true }
  | StringShape
  | NumberShape
  | BigintShape
  | ArrayShape
  | TupleShape
  | ObjectShape
  | { kind: 'set'; items: Shape }
  | { kind: 'map'; keys: Shape; values: Shape }
  | { kind: 'union'; members: Shape[] }
  | { kind: 'ref'; name: string }
  /** An instance that travels as whatever its `toJSON` returns. Results only. */
  | { kind: 'toJSON'; wire: Shape }
  /** An instance that travels through the app's `wireTypes[name]`. */
  | { kind: 'custom'; name: string; wire: Shape }

export type Literal = string | number | boolean

export type StringFormat =
  'email' | 'url' | 'uuid' | 'slug' | 'date' | 'time' | 'date-time' | 'hostname' | 'ipv4' | 'ipv6'

export interface StringShape {
  kind: 'string'
  minLength?: number
  maxLength?: number
  patterns?: string[]
  formats?: StringFormat[]
  template?: Template
}

/** A template literal type: `texts` has one more entry than `holes`, and they alternate. */
export interface Template {
  texts: string[]
  holes: TemplateHole[]
}

export type TemplateHole = 'string' | 'number' | 'bigint' | 'Uppercase' | 'Lowercase' | 'Capitalize' | 'Uncapitalize'

export type NumberSize = 'int8' | 'int16' | 'int32' | 'uint8' | 'uint16' | 'uint32' | 'float32'

/** `size` is a label for documents: its range is already part of `min` and `max`. */
export interface NumberShape {
  kind: 'number'
  integer?: true
  min?: number
  max?: number
  size?: NumberSize
}

/** Bounds are decimal text, so that a contract stays JSON. A bigint literal has equal bounds. */
export interface BigintShape {
  kind: 'bigint'
  min?: string
  max?: string
  size?: 'int64' | 'uint64'
}

export interface ArrayShape {
  kind: 'array'
  items: Shape
  minLength?: number
  maxLength?: number
}

/** `[...elements, ...rest[], ...trailing]` */
export interface TupleShape {
  kind: 'tuple'
  elements: { shape: Shape; optional?: true }[]
  rest?: Shape
  trailing?: Shape[]
}

export interface ObjectShape {
  kind: 'object'
  properties: Property[]
  /** Index signatures. A key shape is a string or a number. */
  indexes?: { key: Shape; value: Shape }[]
  /** An input is passed to the function as an instance of a class: the one at this index of `classes`. */
  class?: number
}

export interface Property extends Documented {
  name: string
  shape: Shape
  optional?: true
  /**
   * TypeScript takes this optional field of a result for a required one, as it does a relation that an ORM has not
   * loaded. The generated client's types follow TypeScript.
   */
  typedAsRequired?: true
}

export interface Documented {
  description?: string
  /** The text after `@deprecated`, or `true` when there is none. */
  deprecated?: string | true
}

export interface NamedType extends Documented {
  shape: Shape
}

/** What a `ref` points into. */
export type NamedTypes = Record<string, NamedType>
