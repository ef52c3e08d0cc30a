import { stringify } from '../../client/values.ts'
import type { InputClass } from '../contract.ts'
import { compilePattern } from '../formats.ts'
import { characters, formatTest, isObject, isPlainObject, own, put, templateTest } from './checks.ts'
import {
  escapeString,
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
import { expected, Invalid, under } from './invalid.ts'
import { createUnionMatcherFactory } from './trials.ts'

/** The compiled codecs of one signature. */
export interface SignatureCodec {
  /** Takes one JSON value for each parameter (a list for a rest parameter) and gives the arguments. */
  decode(values: unknown[]): unknown[] | Invalid
  encode: Encoder
  /** The encoder of each declared failure's data, by code. */
  failures: Map<string, Encoder>
  /** In an app with pages, the encoder of each parameter. */
  parameters?: Encoder[]
}

export type Encoder = (value: unknown) => string | Invalid

/** The default export of a generated module: for each function of the contract, the codecs of its signatures. */
export type CreateCodecs = (runtime: object, settings: CodecSettings) => SignatureCodec[][]

export interface CodecSettings {
  /** A decoder stops looking once it has found this many issues. */
  maxIssues: number
  wireTypes: Record<string, CustomCodec>
  /** Returns the class that an input is made an instance of, or throws if the running app does not have it. */
  findClass(inputClass: InputClass): Constructor
}

export interface CustomCodec {
  is(value: unknown): boolean
  encode(value: unknown): unknown
  /** Returns an `Invalid` for a value that it cannot take. */
  decode(wire: unknown): unknown
}

/** All that generated code may call. It is passed in, so that a generated module has no imports to resolve. */
export const runtime: object = {
  Invalid,
  expected,
  under,
  isObject,
  isPlainObject,
  own,
  put,
  characters,
  compilePattern,
  formatTest,
  templateTest,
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

/** Encodes by what the value is, for where no type says what it should be. */
export function writeAny(value: unknown): string | Invalid {
  try {
    return stringify(value) ?? (value === undefined ? 'null' : expected('JSON', value))
  } catch (error) {
    return new Invalid(`cannot be written as JSON: ${(error as Error).message}`)
  }
}
