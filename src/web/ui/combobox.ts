import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { ActionCall } from '../pages/call.ts'
import { resolveCallee } from '../pages/callee.ts'
import { requirePageRendering } from '../pages/page-rendering.ts'
import { Target } from '../pages/target.ts'
import { type Captions, type ControlRenderProps, markFilled, renderLabeledField } from './captions.ts'
import { getFloatingProps, panelClasses } from './floating.ts'
import { renderGlyph } from './glyphs.ts'
import { translateChild } from './i18n.ts'
import { createStableId, getTextContent } from './ids.ts'
import { requireScripts } from './scripts.ts'

/** Any other prop, such as a `call`, goes on the input that holds the selected value. */
interface ComboboxProps extends Captions, Omit<AttributesOf<'input'>, 'type' | 'value'> {
  name: string
  /** A call of an action that returns `ComboboxOption`s. Omit one argument, which receives the typed text. */
  search: ActionCall<[text: string]> | ActionCall<[text?: string | undefined]>
  value?: { value: string | number; label: string } | undefined
  /** Shown when the search finds nothing. Default: `No results.` */
  empty?: Child
}

/**
 * An input that searches on the server as the visitor types. Without JavaScript, it is a plain input for the value.
 *
 * @example <Combobox name="zone" label="Time zone" search={call(findZones)} />
 */
export function Combobox({ search, value, empty, ...rest }: ComboboxProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'combobox', rest.name)
    const parameter = getSearchParameterName(search, writer)
    const lookUp = search.on('lookup').debounce(search['~call'].plan.debounce ?? 150)
    const name = rest['aria-label'] ?? (getTextContent(rest.label) || rest.name)

    return renderLabeledField({ ...rest, id }, (control) =>
      make('div', { 'data-combobox': parameter, ...markFilled(value), class: merge('relative', control.outerClass) }, [
        requireScripts('ui-ids', 'ui-combobox'),
        renderInputs(control, value, lookUp.render(new Target(`${id}_list`, false)), name),
        renderGlyph('upDown', arrowClasses),
        renderPopup(`${id}_list`, name, empty),
      ]),
    )
  })
}

interface ComboboxOptionProps extends AttributesOf<'div'> {
  value: string | number
  /** The text that the input shows when this option is selected. Default: the option's text. */
  label?: string | undefined
}

/** One result of a `Combobox`'s search. */
export function ComboboxOption({ value, label, ...rest }: ComboboxOptionProps): Markup {
  const baseClasses =
    'flex cursor-pointer items-center gap-2 rounded-sm px-2 py-1.5 aria-selected:bg-accent aria-selected:outline-hidden'
  const attributes = { role: 'option', 'data-value': value, 'data-label': label, class: merge(baseClasses, rest.class) }
  return make('div', { ...rest, ...attributes })
}

function getSearchParameterName(search: unknown, writer: Writer): string {
  if (!(search instanceof ActionCall))
    throw new TypeError('The search of <Combobox> is not a call. Write search={call(findOptions)}.')

  const { fn, values } = search['~call'].plan
  const { name, overloads } = resolveCallee(fn, requirePageRendering(writer, '<Combobox>').site, '<Combobox>')
  const parameter = overloads[0]?.signature.parameters[values.length]
  if (!parameter)
    throw new TypeError(`<Combobox> searches with ${name}, which has no parameter left for the text. Add a string.`)
  return parameter.name
}

/**
 * Renders two inputs: the visitor types in the first, and the second is submitted. Without JavaScript only the second
 * is visible, so the form always has one value.
 */
function renderInputs(
  control: ControlRenderProps,
  chosen: ComboboxProps['value'],
  search: object,
  name: unknown,
): Child {
  const all = Object.entries(control.attributes)
  const isSearchInputAttribute = ([key]: [string, unknown]): boolean => /^(id$|autofocus$|aria-)/.test(key)
  const { required, ...valueAttributes } = Object.fromEntries(all.filter((each) => !isSearchInputAttribute(each)))
  const { placeholder, disabled, readonly } = valueAttributes
  const inputClasses = merge(formStyles.input, control.controlClass)

  return [
    make('input', {
      ...Object.fromEntries(all.filter(isSearchInputAttribute)),
      ...{ placeholder, disabled, readonly, autocomplete: 'off', spellcheck: false, value: chosen?.label ?? '' },
      ...{ role: 'combobox', 'aria-autocomplete': 'list', 'aria-expanded': false },
      'aria-controls': `${control.attributes.id}_list`,
      // A hidden input that is `required` would block the form, so the browser script sets `required` itself.
      'aria-required': required ? true : undefined,
      class: [inputClasses, 'pe-9 noscript:hidden pending:opacity-100!'],
      ...search,
    }),
    make('input', {
      ...valueAttributes,
      value: chosen?.value ?? '',
      'aria-label': name,
      class: [inputClasses, 'not-noscript:hidden'],
    }),
  ]
}

function renderPopup(id: string, name: unknown, empty: Child): Child {
  const floatingProps = getFloatingProps({}, panelClasses, 'w-[anchor-size(width)] p-1')

  // A newly rendered page has no search results, so a morph must skip the popup.
  return make('div', { popover: 'manual', 'hx-morph-skip': true, ...floatingProps }, [
    make('div', { id, role: 'listbox', 'aria-label': name, tabindex: -1, class: 'max-h-60 overflow-y-auto' }),
    make(
      'div',
      { role: 'status' },
      make(
        'p',
        { hidden: true, class: 'py-4 text-center text-muted-foreground' },
        empty ?? translateChild('No results.'),
      ),
    ),
  ])
}

const arrowClasses =
  'pointer-events-none absolute end-3 top-1/2 size-4 -translate-y-1/2 text-muted-foreground noscript:hidden'
