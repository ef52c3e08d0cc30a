// Each constraint is an optional property that no value has, and the property's name holds the rule. As a result, a
// plain 'abc' stays assignable, two constraints of one kind do not conflict, and the rule survives any alias or Pick.
import type { StringFormat } from '../../../contract/shape.ts'

type Rule<Text extends string> = { readonly [Key in `~kingpost:${Text}`]?: never }

/** Requires at least this many characters or items: `string & MinLength<1>`. */
export type MinLength<Length extends number> = Rule<`minLength:${Length}`>

/** Allows at most this many characters or items: `Tag[] & MaxLength<10>`. */
export type MaxLength<Length extends number> = Rule<`maxLength:${Length}`>

/** Sets an inclusive minimum: `number & Min<0>`, `bigint & Min<1n>`. */
export type Min<Bound extends number | bigint> = Rule<`min:${Bound}`>

/** Sets an inclusive maximum: `Int & Max<100>`. */
export type Max<Bound extends number | bigint> = Rule<`max:${Bound}`>

/** A string that contains a match of the regular expression: `Pattern<'^[A-Z]{3}$'>`. */
export type Pattern<Source extends string> = string & Rule<`pattern:${Source}`>

/**
 * A string in a known format: `Format<'email'>`.
 *
 * | Name | Example |
 * |---|---|
 * | `email` | `ada@example.com` |
 * | `url` | `https://example.com/a`, which must be absolute |
 * | `uuid` | `123e4567-e89b-12d3-a456-426614174000` |
 * | `slug` | `my-first-post` |
 * | `date` | `2026-12-25` |
 * | `time` | `09:30` or `09:30:00Z` |
 * | `date-time` | `2026-12-25T09:30:00Z`. The function receives the text, so only RFC 3339 is accepted. |
 * | `hostname` | `api.example.com` |
 * | `ipv4`, `ipv6` | `192.0.2.1`, `2001:db8::1` |
 */
export type Format<Name extends StringFormat> = string & Rule<`format:${Name}`>

/** A safe integer: a whole number from -(2^53 - 1) to 2^53 - 1. */
export type Int = number & Rule<'size:int'>

/** An integer from -128 to 127. */
export type Int8 = number & Rule<'size:int8'>

/** An integer from -32,768 to 32,767. */
export type Int16 = number & Rule<'size:int16'>

/** A signed 32-bit integer, from -2,147,483,648 to 2,147,483,647. */
export type Int32 = number & Rule<'size:int32'>

/** An integer from 0 to 255. */
export type Uint8 = number & Rule<'size:uint8'>

/** An integer from 0 to 65,535. */
export type Uint16 = number & Rule<'size:uint16'>

/** An unsigned 32-bit integer, from 0 to 4,294,967,295. */
export type Uint32 = number & Rule<'size:uint32'>

/** A bigint in the range of a signed 64-bit integer. */
export type Int64 = bigint & Rule<'size:int64'>

/** A bigint in the range of an unsigned 64-bit integer. */
export type Uint64 = bigint & Rule<'size:uint64'>

/** A number within the range of a 32-bit float. */
export type Float32 = number & Rule<'size:float32'>
