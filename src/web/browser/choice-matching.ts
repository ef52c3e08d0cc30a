// Keeps the visitor's choices by value when a morph changes the options of a select, or a group of radio buttons or
// checkboxes. The morph itself matches options by position, which would move the choice to another option.
import type { SwapContext, SwapDetail } from './htmx.ts'

type OptionElement = HTMLOptionElement | HTMLInputElement

interface OptionState {
  value: string
  /** The label without its digits, because a label may include a count. */
  label: string
  isChosen: boolean
  isDefault: boolean
}

interface ChoiceGroup {
  /** The select, or the element around a group of inputs. */
  scope: Element
  selector: string
  isSingle: boolean
  before: OptionState[]
}

const groupsBySwap = new WeakMap<SwapContext, ChoiceGroup[]>()

export const choiceHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    const targets = tasks.flatMap(({ target, swapSpec }) => (target && swapSpec.style.endsWith('Morph') ? target : []))
    groupsBySwap.set(ctx, targets.flatMap(listGroups))
  },

  htmx_after_swap(_: Element, { ctx }: SwapDetail) {
    for (const group of groupsBySwap.get(ctx) ?? []) if (group.scope.isConnected) restore(group)
  },
}

function listGroups(target: Element): ChoiceGroup[] {
  const controlSelector = 'select, input[name]:is([type=radio], [type=checkbox])'
  const groups: ChoiceGroup[] = []
  const seen = new Set<Element>()

  for (const control of [target, ...target.querySelectorAll('*')]) {
    if (seen.has(control) || !control.matches(controlSelector)) continue

    const { name, type } = control as HTMLInputElement
    const isSelect = control.matches('select')
    const around = control.closest('form, [data-row]') ?? control.parentElement?.closest('[id], body')
    const scope = (isSelect ? control : around) as Element
    const selector = isSelect ? 'option' : `input[type=${type}][name="${CSS.escape(name)}"]`
    const options = [...scope.querySelectorAll<OptionElement>(selector)]

    for (const option of options) seen.add(option)
    groups.push({ scope, selector, isSingle: type === 'select-one' || type === 'radio', before: options.map(read) })
  }
  return groups
}

function restore({ scope, selector, isSingle, before }: ChoiceGroup): void {
  const options = [...scope.querySelectorAll<OptionElement>(selector)]
  const after = options.map(read)
  const describe = (states: OptionState[]): string => JSON.stringify(states.map(({ value, label }) => [value, label]))
  const byValue = new Map(before.map((state) => [state.value, state]))
  // Inputs that repeat a value belong to different records, and are not one group.
  if (describe(before) === describe(after) || (selector !== 'option' && byValue.size < before.length)) return
  if (isAnotherList(byValue, after)) byValue.clear()

  const getDefault = (states: OptionState[]): string | undefined => states.findLast((each) => each.isDefault)?.value
  const keepsChoice =
    getDefault(before) === getDefault(after) && after.some(({ value }) => byValue.get(value)?.isChosen)

  for (const [index, { value, isDefault }] of after.entries()) {
    const old = byValue.get(value)
    const isKept = isSingle ? keepsChoice : old?.isDefault === isDefault
    const option = options[index] as OptionElement
    const isChosen = isKept ? old?.isChosen === true : isDefault

    if (option instanceof HTMLOptionElement) option.selected = isChosen
    else option.checked = isChosen
  }
}

/** Two lists can use the same values, such as 1, 2 and 3. If several labels differ and none is the same, so do the lists. */
function isAnotherList(before: Map<string, OptionState>, after: OptionState[]): boolean {
  const shared = after.filter(({ value }) => value !== '' && before.has(value))
  return shared.length > 1 && shared.every(({ value, label }) => before.get(value)?.label !== label)
}

/** Whether two selects, or two groups of inputs, offer different things under the same values. */
export function offersAnotherList(before: Element[], after: Element[]): boolean {
  const readOptions = (controls: Element[]): OptionState[] =>
    controls
      .flatMap((each) => (each instanceof HTMLSelectElement ? [...each.options] : [each as OptionElement]))
      .map(read)
  return isAnotherList(new Map(readOptions(before).map((state) => [state.value, state])), readOptions(after))
}

function read(option: OptionElement): OptionState {
  const isOption = option instanceof HTMLOptionElement
  const label = isOption ? option.label : (option.closest('label')?.textContent ?? '')
  return {
    value: option.value,
    label: label.replace(/\d/g, ''),
    isChosen: isOption ? option.selected : option.checked,
    isDefault: isOption ? option.defaultSelected : option.defaultChecked,
  }
}
