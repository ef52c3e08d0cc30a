import { isObject } from '../../../contract/codec/checks.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import type { CustomCodec } from '../../../contract/codec/runtime.ts'
import { StartError } from '../../../contract/start-error.ts'
import { isFailure } from '../call/failure.ts'

/** Describes how instances of a class are encoded and decoded. Register it in `createApp({ wireTypes })`. */
export interface WireType<Value = unknown, Wire = unknown> {
  readonly class: { prototype: Value; name: string }
  encode(value: Value): Wire
  decode(wire: Wire): Value
}

/**
 * Lets a class be used in arguments and results. `decode` receives a value that is already validated against the return
 * type of `encode`. If `decode` throws, the input is rejected. Throw `fail(code, { message })` to choose the error
 * message.
 *
 * @example wireType(Money, { encode: (money) => money.toString(), decode: (text) => Money.parse(text) })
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
