// Each constraint is an optional property that no value has. Its name carries the rule, so a plain 'abc' stays
// assignable, two constraints of one kind do not conflict, and the contract can read it after any alias or Pick.
import type { StringFormat } from '../../../contract/shape.ts'

type Rule<Text extends string> = { readonly [Key in `~kingpost:${Text}`]?: never }

/** At least this many characters, or items: `string & MinLength<1>`. */
export type MinLength<Length extends number> = Rule<`minLength:${Length}`>

/** At most this many characters, or items: `Tag[] & MaxLength<10>`. */
export type MaxLength<Length extends number> = Rule<`maxLength:${Length}`>

/** This number or more: `number & Min<0>`, `bigint & Min<1n>`. */
export type Min<Bound extends number | bigint> = Rule<`min:${Bound}`>

/** This number or less: `Int & Max<100>`. */
export type Max<Bound extends number | bigint> = Rule<`max:${Bound}`>

/** A string that holds a match of the regular expression: `Pattern<'^[A-Z]{3}$'>`. */
export type Pattern<Source extends string> = string & Rule<`pattern:${Source}`>

/** A string of a known form: `Format<'email'>`. */
export type Format<Name extends StringFormat> = string & Rule<`format:${Name}`>

/** A whole number that a double holds exactly. */
export type Int = number & Rule<'size:int'>

/** A whole number from -128 to 127. */
export type Int8 = number & Rule<'size:int8'>

/** A whole number from -32,768 to 32,767. */
export type Int16 = number & Rule<'size:int16'>

/** A whole number that fits 32 bits with a sign. */
export type Int32 = number & Rule<'size:int32'>

/** A whole number from 0 to 255. */
export type Uint8 = number & Rule<'size:uint8'>

/** A whole number from 0 to 65,535. */
export type Uint16 = number & Rule<'size:uint16'>

/** A whole number that fits 32 bits with no sign. */
export type Uint32 = number & Rule<'size:uint32'>

/** A bigint that fits 64 bits with a sign. */
export type Int64 = bigint & Rule<'size:int64'>

/** A bigint that fits 64 bits with no sign. */
export type Uint64 = bigint & Rule<'size:uint64'>

/** A number within the range of a 32-bit float. */
export type Float32 = number & Rule<'size:float32'>
