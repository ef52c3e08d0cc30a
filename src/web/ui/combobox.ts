import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { ActionCall } from '../pages/call.ts'
import { resolveCallee } from '../pages/callee.ts'
import { requirePageRendering } from '../pages/page-rendering.ts'
import { type Captions, renderLabeledField } from './captions.ts'
import {
  findChosen,
  type LabelledValue,
  renderChips,
  renderSearchInput,
  renderSuggestions,
  renderValueInput,
  renderValueList,
} from './combobox-controls.ts'
import { getFloatingProps, panelClasses } from './floating.ts'
import { renderGlyph } from './glyphs.ts'
import { translateIfText, translateText } from './i18n.ts'
import { createRowControlId, createStableId, getTextContent } from './ids.ts'
import { requireScripts } from './scripts.ts'

/** Any other prop, such as a `call`, goes on the control that holds the chosen value. */
interface ComboboxProps extends Captions, Omit<AttributesOf<'input'>, 'type' | 'value'> {
  /** The name under which the chosen value is submitted. */
  name: string
  /**
   * A call of an action that returns `ComboboxOption`s. Omit one argument, which receives the typed text. The call is
   * made 150 ms after the last key, unless it has its own `debounce`.
   */
  search: ActionCall<[text: string]> | ActionCall<[text?: string | undefined]>
  /**
   * Lets the visitor choose several values, which are submitted as a list. Choosing a value again removes it, and
   * Backspace in the empty input removes the last one. `required` then asks for at least one value. Default: false.
   */
  multiple?: boolean | undefined
  /** The chosen option, or with `multiple` the chosen options. Default: from the form's `values`. */
  value?: LabelledValue | readonly LabelledValue[] | undefined
  /**
   * The labels for the values that come from the form's `values`. A value that is not listed shows as it is, and is
   * still saved. Without JavaScript, the input suggests these options.
   */
  options?: readonly LabelledValue[] | undefined
  /** Shown when the search finds nothing. Default: `No results.` */
  empty?: Child
}

/**
 * An input that searches on the server as the visitor types. The form gets the `value` of the chosen option, and text
 * that was never chosen is dropped. A visitor can still send any value, so check it in the function.
 *
 * Down and Up open the list and move in it, Enter chooses, and Escape closes. Without JavaScript, it is a plain input
 * for the value. With `multiple`, the chosen values are then in a select, and the input adds one more.
 *
 * @example
 * ```tsx
 * import { call } from 'kingpost/html'
 * import { Combobox, ComboboxOption } from 'kingpost/ui'
 *
 * const findZones = (text: string) =>
 *   Intl.supportedValuesOf('timeZone')
 *     .filter((zone) => zone.includes(text))
 *     .map((zone) => <ComboboxOption value={zone}>{zone}</ComboboxOption>)
 *
 * export const zone = <Combobox name="zone" label="Time zone" search={call(findZones)} />
 * ```
 */
export function Combobox({ search, value, options = [], multiple = false, empty, ...rest }: ComboboxProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createRowControlId(writer, rest.name) ?? createStableId(writer, 'combobox', rest.name)
    const parameter = getSearchParameterName(search, writer)
    const lookUp = search.on('lookup').debounce(search['~call'].plan.debounce ?? 150)
    const name = translateText(rest['aria-label'] ?? (getTextContent(rest.label) || rest.name), writer)
    const { chosen, isFilled, notes } = findChosen({ ...rest, value, options, multiple }, writer)
    const list = options.length > 0 ? `${id}_options` : undefined
    const wrapper = { 'data-combobox': parameter, 'data-filled': isFilled }

    return renderLabeledField({ ...rest, id }, (control) =>
      make('div', { ...wrapper, class: merge('relative', control.outerClass) }, [
        requireScripts('ui-ids', 'ui-combobox'),
        renderSearchInput(control, multiple ? undefined : chosen[0], lookUp.render('this')),
        multiple ? renderValueList(control, chosen, name, list) : renderValueInput(control, chosen[0], name, list),
        renderGlyph('upDown', arrowClasses),
        renderPopup(`${id}_list`, name, empty, multiple),
        multiple && renderChips(control, name, writer),
        notes,
        list && renderSuggestions(list, options),
      ]),
    )
  })
}

interface ComboboxOptionProps extends AttributesOf<'div'> {
  /** The value that is submitted if this option is chosen. */
  value: string | number
  /** The text that the input shows when this option is selected. Default: the option's text. */
  label?: string | undefined
}

/** One result of a `Combobox`'s search. */
export function ComboboxOption({ value, label, ...rest }: ComboboxOptionProps): Markup {
  const baseClasses =
    'flex cursor-pointer items-center gap-2 rounded-sm px-2 py-1.5 data-active:bg-accent data-active:outline-hidden'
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
    throw new TypeError(
      `<Combobox> searches with ${name}, which has no parameter left for the text. Add a string parameter.`,
    )
  return parameter.name
}

function renderPopup(id: string, name: unknown, empty: Child, isMultiple: boolean): Child {
  const floatingProps = getFloatingProps({}, panelClasses, 'w-[anchor-size(width)] p-1')

  // A newly rendered page has no search results, so a morph must skip the popup.
  return make('div', { popover: 'manual', 'hx-morph-skip': true, ...floatingProps }, [
    make('div', {
      id,
      role: 'listbox',
      'aria-label': name,
      'aria-multiselectable': isMultiple || undefined,
      tabindex: -1,
      class: ['max-h-60 overflow-y-auto', isMultiple && tickClasses],
    }),
    make(
      'div',
      { role: 'status' },
      make(
        'p',
        { hidden: true, class: 'py-4 text-center text-muted-foreground' },
        translateIfText(empty ?? 'No results.'),
      ),
    ),
  ])
}

const arrowClasses = 'pointer-events-none absolute end-3 top-2.5 size-4 text-muted-foreground noscript:hidden'

const tickClasses =
  '*:aria-selected:after:ms-auto *:aria-selected:after:me-1 *:aria-selected:after:h-2.5 *:aria-selected:after:w-1.5 *:aria-selected:after:rotate-45 *:aria-selected:after:border-r-2 *:aria-selected:after:border-b-2 *:aria-selected:after:border-current'
