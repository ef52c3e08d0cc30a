/**
 * A TypeScript type, described as plain data. Every codec, client and document is generated from shapes.
 *
 * A `ref` names an entry of the contract's `types`, and is the only way for a type to contain itself. A `toJSON` or
 * `custom` shape is a class that is sent as its `wire` shape. `buffer` marks bytes that the server has as a `Buffer`.
 */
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
  /** An instance that is sent as the result of its `toJSON` method. It occurs only in results. */
  | { kind: 'toJSON'; wire: Shape }
  /** An instance that the app's `wireTypes[name]` encodes and decodes. */
  | { kind: 'custom'; name: string; wire: Shape }

export type Literal = string | number | boolean

/** The names that `Format` takes. */
export type StringFormat =
  'email' | 'url' | 'uuid' | 'slug' | 'date' | 'time' | 'date-time' | 'hostname' | 'ipv4' | 'ipv6'

/** A string with its constraints. It must match all of its `patterns` and `formats`. */
export interface StringShape {
  kind: 'string'
  minLength?: number
  maxLength?: number
  patterns?: string[]
  formats?: StringFormat[]
  template?: Template
}

/** A template literal type. The fixed `texts` alternate with the placeholders in `holes`, so there is one more text. */
export interface Template {
  texts: string[]
  holes: TemplateHole[]
}

export type TemplateHole = 'string' | 'number' | 'bigint' | 'Uppercase' | 'Lowercase' | 'Capitalize' | 'Uncapitalize'

export type NumberSize = 'int8' | 'int16' | 'int32' | 'uint8' | 'uint16' | 'uint32' | 'float32'

/** A number. `size` is only a label for documents, because `min` and `max` already include its range. */
export interface NumberShape {
  kind: 'number'
  integer?: true
  min?: number
  max?: number
  size?: NumberSize
}

/** A bigint. The bounds are decimal strings, so that a contract is valid JSON. A bigint literal has equal bounds. */
export interface BigintShape {
  kind: 'bigint'
  min?: string
  max?: string
  size?: 'int64' | 'uint64'
}

/** An array, with the limits on its length. */
export interface ArrayShape {
  kind: 'array'
  items: Shape
  minLength?: number
  maxLength?: number
}

/** A tuple of the form `[...elements, ...rest[], ...trailing]`. */
export interface TupleShape {
  kind: 'tuple'
  elements: { shape: Shape; optional?: true }[]
  rest?: Shape
  trailing?: Shape[]
}

/** An object or a record. */
export interface ObjectShape {
  kind: 'object'
  properties: Property[]
  /** The index signatures. The shape of a key is a string or a number. */
  indexes?: { key: Shape; value: Shape }[]
  /** An index into the contract's `classes`. The function receives the input as an instance of that class. */
  class?: number
}

/** A field of an object. */
export interface Property extends Documented {
  name: string
  shape: Shape
  optional?: true
  /**
   * TypeScript treats this field of a result as required, although it may be absent. An example is a relation that an
   * ORM has not loaded. The generated client's types follow TypeScript.
   */
  typedAsRequired?: true
}

export interface Documented {
  /** The text of the JSDoc comment. */
  description?: string
  /** The text after `@deprecated`, or `true` when there is none. */
  deprecated?: string | true
  /** The text after the first `@example`. Nothing has checked it against the type. */
  example?: string
  /** The text after `@default` or `@defaultValue`. */
  default?: string
}

/** An interface, type alias, enum or class that has a name in the source. */
export interface NamedType extends Documented {
  shape: Shape
}

/** The named types of a contract, by the name that a `ref` uses. */
export type NamedTypes = Record<string, NamedType>
