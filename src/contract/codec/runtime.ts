// The run-time parts of the codecs. `tools/codegen` generates a decoder and an encoder for each type, and the generated
// code calls the functions of `runtime` below. A decoder validates parsed JSON and returns the typed value. An encoder
// validates a result and returns JSON text. Query strings and forms take one more step first: `fields.ts` collects them
// into a tree, and `text.ts` converts that tree to JSON.
import { stringify } from '../../client/values.ts'
import type { InputClass } from '../contract.ts'
import { compilePattern } from '../formats.ts'
import {
  countCodePoints,
  createFormatTest,
  createTemplateTest,
  getOwn,
  isObject,
  isPlainObject,
  setOwn,
} from './checks.ts'
import {
  escapeString,
  findBytes,
  readBigint,
  readBytes,
  readDate,
  readUrl,
  writeBytes,
  writeNumber,
  writeString,
} from './conversions.ts'
import { writeDate } from './date-text.ts'
import { explainDateTimeFormat } from './date-times.ts'
import { type Constructor, createInstance } from './instances.ts'
import { addChildError, createTypeMismatch, Invalid } from './invalid.ts'
import { createUnionMatcherFactory } from './union-matcher.ts'

/** The compiled codecs of one signature. */
export interface SignatureCodec {
  /** Takes one JSON value for each parameter (a list for a rest parameter), and returns the arguments. */
  decode(values: unknown[]): unknown[] | Invalid
  encode: Encoder
  /** The encoder of each declared failure's data, by code. */
  failures: Map<string, Encoder>
  /** In an app with pages, the encoder of each parameter. */
  parameters?: Encoder[]
  /** In an app with pages, the decoder of each group of `groupLeafShapes`. */
  leaves?: Decoder[]
}

/** Returns the decoded value, or an `Invalid`. */
export type Decoder = (value: unknown) => unknown

export type Encoder = (value: unknown) => string | Invalid

/**
 * The default export of a generated module. It returns, for each function of the contract, the codecs of its
 * signatures. If the contract has a `failureBody`, one more entry holds its encoder.
 */
export type CreateCodecs = (runtime: object, settings: CodecSettings) => SignatureCodec[][]

export interface CodecSettings {
  /** A decoder stops when it has found this many issues. */
  maxIssues: number
  wireTypes: Record<string, CustomCodec>
  /** Returns the class to instantiate for an input. Throws if the running app does not have that class. */
  findClass(inputClass: InputClass): Constructor
}

export interface CustomCodec {
  is(value: unknown): boolean
  encode(value: unknown): unknown
  /** Returns the decoded value, or an `Invalid` if the wire value is not acceptable. */
  decode(wire: unknown): unknown
}

/**
 * Everything that generated code may call. The object is passed in, so that a generated module has no imports to
 * resolve. Generated code uses these keys as names, so a key must match the strings in `tools/codegen`.
 */
export const runtime: object = {
  Invalid,
  expected: createTypeMismatch,
  under: addChildError,
  isObject,
  isPlainObject,
  own: getOwn,
  put: setOwn,
  characters: countCodePoints,
  compilePattern,
  formatTest: createFormatTest,
  templateTest: createTemplateTest,
  findBytes,
  readBigint,
  readBytes,
  readDate,
  readUrl,
  refuseDateTimeFormat: explainDateTimeFormat,
  writeBytes,
  writeDate,
  writeNumber,
  writeString,
  escapeString,
  writeAny,
  createTrial: createUnionMatcherFactory,
  createInstance,
}

/** Encodes a value by its run-time type, for use where no type is declared. */
export function writeAny(value: unknown): string | Invalid {
  try {
    return stringify(value) ?? (value === undefined ? 'null' : createTypeMismatch('JSON', value))
  } catch (error) {
    return new Invalid(`cannot be written as JSON: ${(error as Error).message}`)
  }
}
