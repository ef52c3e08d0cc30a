// In development, this warns when encoding a result drops a field. It is a safety net for inferred result types.
import { isObject, isPlainObject } from '../../../contract/codec/checks.ts'
import type { SignatureCodec } from '../../../contract/codec/runtime.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import type { Settings } from '../options/settings.ts'

/** The keys of a record are data, so without a limit one function could fill the log. */
const maxPathsLogged = 50

/** Returns a codec that logs a warning, once per path, when a result has a field that the result's type lacks. */
export function logDroppedFields(
  codec: SignatureCodec,
  name: string,
  privateFields: string[],
  { logger, wireTypes = {} }: Settings,
): SignatureCodec {
  const logged = new Set<string>()
  const prototypes = Object.values(wireTypes).map((type) => type.class.prototype as object)

  function compare(original: unknown, sent: unknown, path: string): void {
    if (typeof original !== 'object' || original === null || typeof sent !== 'object' || sent === null) return
    if (prototypes.some((prototype) => Object.prototype.isPrototypeOf.call(prototype, original))) return

    const { toJSON } = original as { toJSON?: unknown }
    const value = typeof toJSON === 'function' ? toJSON.call(original) : original

    if (Array.isArray(sent)) {
      const items = Symbol.iterator in Object(value) ? [...value] : Object.entries(Object(value))
      for (const [index, item] of items.entries()) compare(item, sent[index], `${path}[]`)
    } else if (isObject(value)) {
      for (const [key, field] of Object.entries(value)) {
        const isHidden = !isPlainObject(original) && privateFields.includes(key)
        if (Object.hasOwn(sent, key)) compare(field, (sent as Record<string, unknown>)[key], `${path}.${key}`)
        else if (field !== undefined && typeof field !== 'function' && !isHidden) report(`${path}.${key}`)
      }
    }
  }

  function report(path: string): void {
    if (logged.has(path) || logged.size >= maxPathsLogged) return

    logged.add(path)
    logger.warn(
      { name, path },
      `${name} returned ${path}, which was dropped because the inferred result type does not have it. Write the function's return type, and include the field if it should be sent.`,
    )
  }

  return {
    ...codec,
    encode(value) {
      const json = codec.encode(value)
      if (typeof json === 'string') compare(value, parseJsonSafely(json), 'result')
      return json
    },
  }
}
