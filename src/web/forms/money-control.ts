import { getLocale } from '../../server/core/call/i18n.ts'
import { reservedFields } from '../browser/protocol.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import type { ControlSpec } from './controls.ts'
import { requireCurrencyDecimals } from './currencies.ts'
import { type FieldSchema, getChildSchema, toFieldName } from './field-schema.ts'
import { type FormState, getInitialValue, getSubmittedTexts } from './form-state.ts'
import { getGivenValue, getValueToShow, renderOwnNotes } from './given-values.ts'
import { type Amount, findAmountKind, formatMoney, getCurrencySymbol, toDecimalString, writeAmount } from './money.ts'
import { formStyles } from './styles.ts'

/** The props that say which currency an amount is in. Give one of the two. */
export interface CurrencyProps {
  /**
   * An ISO 4217 code, such as `EUR`. The field's type must be `Int` or `bigint` for minor units, or `string` for a
   * decimal number.
   *
   * The visitor types the amount in the app's `locale`, and may add group separators and the currency's symbol or code.
   * Nothing is rounded: too many decimals are refused, and an untouched field saves what it was given. `Min` and `Max`
   * are in minor units, and their messages show the amount. With `type="value"`, the amount is shown as text.
   */
  currency?: string | undefined
  /**
   * Use this instead of `currency` if the visitor chooses the currency in the same form. It is the key of a field
   * beside the amount or further out, such as an invoice's currency for the prices in its rows.
   */
  currencyField?: string | undefined
}

interface MoneyControl extends CurrencyProps {
  value: Amount | null | undefined
  locale: string
  attributes: Props
  classes: ClassValue
  outerClass?: ClassValue
  /** The enclosing form, and the amount's field in it. */
  field: { state: FormState; schema: FieldSchema } | undefined
}

/** Renders the control of a `<Field>` that has a currency. */
export function renderMoneyField({ state, schema, attributes, classes, money }: ControlSpec): Child {
  const value = getValueToShow(state, schema, Boolean(attributes.disabled)) as Amount | undefined
  const locale = getLocale(state.call)
  return renderMoneyControl({ ...money, value, locale, attributes, classes, field: { state, schema } })
}

/** Formats the text of a read-only field. Returns undefined if the field has no currency. */
export function formatMoneyField(text: string, { state, schema, money }: ControlSpec): string | undefined {
  if (money.currency === undefined && money.currencyField === undefined) return undefined

  const currency = findInitialCurrency(money, { state, schema })
  const isMinorUnits = findAmountKind(schema) === 'minorUnits' && /^-?\d+$/.test(text)
  return currency && formatMoney(isMinorUnits ? BigInt(text) : text, currency, getLocale(state.call))
}

/** Renders a text input for an amount, and the hidden input that tells `markMoneyFields` about its currency. */
export function renderMoneyControl(control: MoneyControl): Child {
  const { value, locale, attributes, field, currencyField } = control
  const currency = findInitialCurrency(control, field)
  const hasValue = value !== undefined && value !== null && value !== ''
  if (hasValue && !currency)
    throw new TypeError(`The field ${attributes.name} has an amount, but ${currencyField} is missing from the values.`)

  const decimals = currency ? requireCurrencyDecimals(currency) : 0
  const isShown = !field || getGivenValue(field.state, field.schema, Boolean(attributes.disabled)).isShown
  const submitted = isShown ? undefined : getSubmittedTexts(field.state, field.schema.path)
  const text = submitted?.[0] ?? (hasValue ? writeAmount(value, decimals, locale) : '')
  const symbol = currency && !currencyField ? getCurrencySymbol(currency, locale) : undefined

  const marker = new URLSearchParams(currencyField ? { field: currencyField } : { currency: currency as string })
  // A string such as `12.5` or `12.505` would not come back as it is, so the server must know the original.
  if (hasValue && typeof value === 'string' && !isCanonical(value, decimals)) {
    marker.set('given', value)
    marker.set('currency', currency as string)
  }

  const { name, disabled, form, id } = attributes
  const symbolId = symbol && id ? `${id}-currency` : undefined
  const [minimum] = field?.schema.members.map((member) => ('min' in member ? member.min : undefined)) ?? []

  return make('div', { class: merge('relative min-w-0', control.outerClass) }, [
    make('input', {
      type: 'text',
      // The numeric keypads of phones have no minus sign.
      inputmode: Number(minimum) >= 0 && 'decimal',
      autocomplete: 'off',
      ...attributes,
      'aria-describedby': [symbolId, attributes['aria-describedby']].filter(Boolean).join(' ') || undefined,
      value: text,
      class: merge(formStyles.input, 'tabular-nums', symbol && choosePadding(symbol), control.classes),
    }),
    symbol &&
      make('span', { id: symbolId, class: [symbolClasses, symbol.isBefore ? 'start-3' : 'end-3'] }, symbol.text),
    Boolean(name) &&
      make('input', { type: 'hidden', name: reservedFields.money, value: `${name} ${marker}`, disabled, form }),
    // A changed currency changes the meaning of the same text, so an enabled control notes only a blank.
    field &&
      renderOwnNotes(
        field.state,
        field.schema,
        value ?? undefined,
        { texts: hasValue ? undefined : [''], isDisabled: Boolean(disabled) },
        attributes,
      ),
  ])
}

/** Checks a field's currency props and type, and returns the currency that the field starts with. */
function findInitialCurrency(
  { currency, currencyField }: CurrencyProps,
  field: MoneyControl['field'],
): string | undefined {
  const subject = field ? `The field ${toFieldName(field.schema.path)}` : 'A <MoneyInput> outside a <Form>'
  if ((currency === undefined) === (currencyField === undefined) || (!field && currencyField !== undefined))
    throw new TypeError(`${subject} needs ${field ? 'either currency or currencyField' : 'a currency'}.`)
  if (field && !findAmountKind(field.schema))
    throw new TypeError(
      `${subject} holds money, so its type must be Int or bigint for minor units (1250), or string ('12.50').`,
    )
  if (!field || currencyField === undefined) return currency

  for (let parent = field.schema.parent; parent; parent = parent.parent) {
    const source = getChildSchema(parent, currencyField)
    if (source) return (getInitialValue(field.state, source) as string | null | undefined) ?? undefined
  }
  throw new TypeError(
    `${subject} takes its currency from ${currencyField}, but the function has no input with that name.`,
  )
}

function isCanonical(amount: string, decimals: number): boolean {
  const [, fraction = ''] = amount.split('.')
  return (
    /^(?!-[0.]+$)-?[\d.]+$/.test(amount) && fraction.length === decimals && toDecimalString(amount, decimals) === amount
  )
}

function choosePadding({ text, isBefore }: { text: string; isBefore: boolean }): string {
  if (text.length === 1) return isBefore ? 'ps-7' : 'pe-7'
  return isBefore ? 'ps-13' : 'pe-13'
}

const symbolClasses = 'pointer-events-none absolute top-0 flex h-9 items-center text-sm text-muted-foreground'
