import { merge } from '../css/merge.ts'
import { findFormField } from '../forms/form-scope.ts'
import { getValueToShow } from '../forms/given-values.ts'
import { type Amount, formatMoney } from '../forms/money.ts'
import { type CurrencyProps, renderMoneyControl } from '../forms/money-control.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { type Captions, markFilled, renderLabeledField } from './captions.ts'
import { getLocaleSettings } from './i18n.ts'
import { getTextContent } from './ids.ts'
import { includeHiddenField } from './include-hidden-field.ts'

interface MoneyInputProps
  extends Captions,
    CurrencyProps,
    Omit<AttributesOf<'input'>, 'type' | 'value' | 'min' | 'max' | 'step'> {
  /** The name under which the amount is submitted. */
  name: string
  /** Whole minor units, such as `1250`, or a decimal string, such as `'12.50'`. Default: from the form's `values`. */
  value?: Amount | null | undefined
}

/**
 * An input for an amount of money, in the visitor's notation. An amount with too many decimals is refused. It works in
 * a `Form`, with or without JavaScript, or with its own `call`. It does not work in a plain `<form>`.
 *
 * @example
 * ```tsx
 * import { MoneyInput } from 'kingpost/ui'
 *
 * export const price = <MoneyInput name="price" label="Price" currency="EUR" />
 * ```
 */
export function MoneyInput({ currency, currencyField, value: ownValue, ...rest }: MoneyInputProps): Child {
  return new Dynamic((writer) => {
    const field = findFormField(writer, rest.name)
    const value =
      ownValue ?? (field && (getValueToShow(field.state, field.schema, Boolean(rest.disabled)) as Amount | undefined))
    const { locale } = getLocaleSettings(writer)
    // A form that is rendered again from its snapshot must still read this field as money.
    const label = getTextContent(rest.label)
    field?.state.placed.push({ name: rest.name, currency, currencyField, ...(label && { label }) })

    return renderLabeledField(rest, ({ attributes, outerClass, controlClass }) =>
      renderMoneyControl({
        ...{ currency, currencyField, value, locale, field, outerClass, classes: controlClass },
        attributes: { ...markFilled(value), ...attributes, ...includeHiddenField(rest) },
      }),
    )
  })
}

interface MoneyProps extends Omit<AttributesOf<'data'>, 'value' | 'children'> {
  /** Whole minor units, such as `1250`, or a decimal string, such as `'12.50'`. */
  value: Amount
  /** An ISO 4217 code, such as `EUR`. */
  currency: string
}

/**
 * Shows an amount of money in the visitor's notation.
 *
 * @example
 * ```tsx
 * import { Money } from 'kingpost/ui'
 *
 * export const total = <Money value={1250} currency="EUR" /> // €12.50
 * ```
 */
export function Money({ value, currency, ...rest }: MoneyProps): Child {
  return new Dynamic((writer) => {
    const text = formatMoney(value, currency, getLocaleSettings(writer).locale)
    return make('data', { ...rest, value: String(value), class: merge('tabular-nums', rest.class) }, text)
  })
}
