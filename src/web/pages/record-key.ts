import { isObject } from '../../contract/codec/checks.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { digest } from '../../server/core/app/secrets.ts'
import { pickRecordKeys } from '../browser/record-keys.ts'

const maxKeyLength = 40

/**
 * Returns a text that says which record a call is for, from its encoded arguments. A morph uses the text to keep the
 * visitor's input and open menus with their record.
 */
export function createRecordKey({ overloads }: Endpoint, values: unknown[]): string | undefined {
  const entries = values.flatMap((value, index): [string, unknown][] => {
    const name = overloads[0]?.signature.parameters[index]?.name ?? ''
    return isObject(value) && !Array.isArray(value) ? Object.entries(value) : [[name, value]]
  })
  // A boolean is a record's state, and never its key.
  const keys = pickRecordKeys(entries).flatMap(([, value]) => (typeof value === 'boolean' ? [] : [value]))
  if (keys.length === 0) return undefined

  const text = JSON.stringify(keys).slice(1, -1)
  return text.length > maxKeyLength ? digest(text).slice(0, 12) : text
}
