import { isObject } from '../../../contract/codec/checks.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import type { CustomCodec } from '../../../contract/codec/runtime.ts'
import { StartError } from '../../../contract/start-error.ts'
import { isFailure } from '../call/failure.ts'

/** Describes how instances of a class are encoded and decoded. Register it in `createApp({ wireTypes })`. */
export interface WireType<Value = unknown, Wire = unknown> {
  /** The class whose instances this wire type covers. */
  readonly class: { prototype: Value; name: string }
  /** Converts an instance to the value that is sent. */
  encode(value: Value): Wire
  /** Creates an instance from a validated value. */
  decode(wire: Wire): Value
}

/**
 * Lets a class be used in arguments and results. Register the result in `createApp({ wireTypes })`. It also covers
 * mapped forms of the class, such as `Readonly<Money>`.
 *
 * `decode` receives a value that is already validated against the return type of `encode`. If `decode` throws, the
 * input is rejected. Throw `fail(code, { message })` to choose the error message.
 *
 * Many classes need no wire type:
 *
 * - **As a result**, an instance is sent as its public data fields, or as what its `toJSON` method returns. These are
 *   never sent: `private`, `protected` and `#` members, getters, methods, lazy relations such as
 *   `posts!: Promise<Post[]>`, and fields with class-transformer's `@Exclude()` or MikroORM's `hidden: true`.
 * - A field that an ORM did not load, such as `author!: User`, is left out of the result. So is a field that a
 *   projection removed from a Mongoose document or a `lean()` result. The client's type still has it, as yours does.
 * - **As an input**, your own class is validated by its public fields, and the function receives an instance. A field
 *   with an initializer is optional, and keeps its default.
 * - An input class must be declared at the top level of a file. Its constructor may need only its own public fields, as
 *   in `constructor(public email: string)` or `constructor(fields: Partial<SignUp>)`. Each private field needs an
 *   initializer. If a test passes `module` to `loadApp`, the entry file must export the class.
 *
 * @example
 * ```ts
 * import { createApp, wireType } from 'kingpost'
 *
 * class Money {
 *   readonly cents: number
 *   constructor(cents: number) {
 *     this.cents = cents
 *   }
 * }
 *
 * export default createApp({
 *   wireTypes: { money: wireType(Money, { encode: (money) => money.cents, decode: (cents) => new Money(cents) }) },
 *   api: { double: (price: Money) => new Money(price.cents * 2) },
 * })
 * ```
 */
export function wireType<Value extends object, Wire>(
  type: { prototype: Value; name: string },
  codec: { encode: (value: Value) => Wire; decode: (wire: Wire) => Value },
): WireType<Value, Wire> {
  return { class: type, encode: codec.encode, decode: codec.decode }
}

export function toCustomCodec({ class: type, encode, decode }: WireType, name: string): CustomCodec {
  if (!isObject(type?.prototype)) {
    const what = type === undefined ? 'undefined' : 'not a class'
    throw new StartError(
      `The class of wireTypes.${name} is ${what} when the app runs. A package may declare a class in its types and not export it.
  Fix: Take the class from an instance, as in wireType(dayjs().constructor as typeof dayjs.Dayjs, { encode, decode }).`,
    )
  }

  return {
    is: (value) => Object.prototype.isPrototypeOf.call(type.prototype, value as object),
    encode,
    decode(wire) {
      try {
        return decode(wire)
      } catch (error) {
        return new Invalid(isFailure(error) ? error.details.message : `is not a valid ${type.name}`, 'format')
      }
    },
  }
}
