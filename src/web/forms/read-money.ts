// A function's types do not say that a field holds money, so each money control also submits a marker, such as
// `price currency=EUR`. It needs no signature: a visitor who changes it only sends another amount of the same type.

import type { DeclaredType } from '../../contract/codec/declared-type.ts'
import { splitName } from '../../contract/codec/field-names.ts'
import type { Fields } from '../../contract/codec/fields.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import type { BigintShape, NumberShape } from '../../contract/shape.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getLocale, translate } from '../../server/core/call/i18n.ts'
import { reservedFields } from '../browser/protocol.ts'
import { getNote, readNotedValue } from './control-notes.ts'
import { findCurrencyDecimals } from './currencies.ts'
import type { FieldSchema } from './field-schema.ts'
import { findAmountKind, readAmount, toDecimalString, writeAmount } from './money.ts'

interface MoneyMarker {
  currency: string
  /** The string that the control was given, if reading the control's text would not return that string. */
  given: string | undefined
}

/** The key is the submitted field and not its name, because removing a row renames the fields after it. */
const markers = new WeakMap<Fields, MoneyMarker>()

/** Records which of the submitted fields hold money, and in which currency. */
export function markMoneyFields(root: Fields, type: DeclaredType | undefined): void {
  for (const marker of root.children?.get(reservedFields.money)?.values ?? []) {
    if (typeof marker !== 'string') continue

    const space = marker.lastIndexOf(' ')
    const options = new URLSearchParams(marker.slice(space + 1))
    const trail: (Fields | undefined)[] = [root]
    for (const key of splitName(marker.slice(0, space), type)) trail.push(trail.at(-1)?.children?.get(key))

    const field = trail.pop()
    const key = options.get('field')
    const source = key === null ? undefined : trail.findLast((each) => each?.children?.has(key))?.children?.get(key)
    const currency = String(
      (key === null ? options.get('currency') : (source?.values[0] ?? readNotedValue(getNote(source) ?? {}))) ?? '',
    )
    const given = currency === options.get('currency') ? options.get('given') : null
    if (field) markers.set(field, { currency, given: given ?? undefined })
  }
}

/** Converts the text of a money control for the decoder. Returns undefined for any other value. */
export function readMoney(field: Fields, text: unknown, schema: FieldSchema, call: Call): string | Invalid | undefined {
  const marker = markers.get(field)
  if (!marker || typeof text !== 'string') return undefined
  if (text.trim() === '') return ''

  const { currency, given } = marker
  const [kind, decimals, locale] = [findAmountKind(schema), findCurrencyDecimals(currency), getLocale(call)]
  if (!kind) return new Invalid('cannot be saved, because money needs the type Int, bigint or string')
  if (decimals === undefined) return new Invalid('needs a currency', 'required')
  if (text.length > maxTextLength) return new Invalid('is too long', 'maxLength')
  if (
    kind === 'decimalString' &&
    given &&
    given.length <= maxTextLength &&
    text === writeAmount(given, decimals, locale)
  )
    return given

  const units = readAmount(text, currency, locale)
  if (units instanceof Invalid) return units
  if (kind === 'decimalString') return toDecimalString(units, decimals)
  return checkLimits(units, schema.members[0] as NumberShape | BigintShape, decimals, call) ?? String(units)
}

const maxTextLength = 100

/** The decoder would name a limit in minor units, which the visitor would read as whole units. */
function checkLimits(
  units: bigint,
  shape: NumberShape | BigintShape,
  decimals: number,
  call: Call,
): Invalid | undefined {
  const safe = shape.kind === 'number' ? Number.MAX_SAFE_INTEGER : undefined
  const { min = safe && -safe, max = safe } = shape
  const toUnits = (limit: number | string, round: (value: number) => number): bigint =>
    BigInt(typeof limit === 'number' ? round(limit) : limit)

  function refuse(rule: 'min' | 'max', words: string, limit: bigint): Invalid {
    // Translations match a number with a decimal point, so the locale's notation is put in afterwards.
    const plain = toDecimalString(limit, decimals)
    return new Invalid(
      translate(`${words} ${plain}`, call).replace(plain, writeAmount(limit, decimals, getLocale(call))),
      rule,
    )
  }

  if (min !== undefined && units < toUnits(min, Math.ceil))
    return refuse('min', 'must be at least', toUnits(min, Math.ceil))
  if (max !== undefined && units > toUnits(max, Math.floor))
    return refuse('max', 'must be at most', toUnits(max, Math.floor))
  return undefined
}
