import type { CallDirective } from '../html/attribute-types.ts'
import type { After, ArgumentsOf, Callable, Leading } from './arguments.ts'
import { type CallPlan, type Place, PlannedCall, toSelector } from './call-attributes.ts'
import type { Effect } from './effects.ts'
import type { Target } from './target.ts'

/**
 * Calls a function on the server when the element is clicked, changed or submitted. The arguments are signed, so the
 * visitor cannot change them. On a form or a control, the remaining arguments come from the form fields.
 *
 * @example <button {...call(removeTodo, todo.id).confirm('Sure?').remove(row)}>
 */
export function call<Fn extends Callable, Given extends Leading<ArgumentsOf<Fn>>>(
  fn: Fn,
  ...values: Given
): ActionCall<After<ArgumentsOf<Fn>, Given>> {
  return new ActionCall({ fn, values })
}

/** A server call to spread on an element. `Open` lists the parameters that form fields must supply. */
export class ActionCall<Open extends unknown[] = unknown[]> {
  readonly '~call': CallDirective<[] extends Open ? true : false> & { readonly plan: CallPlan; readonly open?: Open }

  constructor(plan: CallPlan) {
    this['~call'] = new PlannedCall(plan)
  }

  /** Replaces the target with the result, by morphing. The default is `replace('this')`. */
  replace(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'outerMorph', place })
  }

  /** Replaces the children of the target with the result, by morphing. */
  render(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'innerMorph', place })
  }

  /** Inserts the result after the last child of the target. */
  append(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'append', place })
  }

  /** Inserts the result before the first child of the target. */
  prepend(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'prepend', place })
  }

  /** Removes the target if the call succeeds. */
  remove(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'delete', place })
  }

  /** Ignores the returned markup. Effects, and updates of other targets, still happen. */
  drop(): ActionCall<Open> {
    return this.#with({ swap: 'none', place: 'this' })
  }

  /**
   * Sets the events that trigger the call: DOM events, events from `emit()`, `load`, or `revealed` (the element scrolls
   * into view).
   */
  on(...events: string[]): ActionCall<Open> {
    if (events.length === 0) throw new TypeError("on() needs the name of an event, as in on('click').")
    const invalidName = events.find((event) => !/^[\w:.-]+$/.test(event))
    if (invalidName !== undefined) throw new TypeError(`${JSON.stringify(invalidName)} is not the name of an event.`)
    return this.#with({ events })
  }

  /** Waits until no event has fired for `time` milliseconds. On a text field, the default event becomes `input`. */
  debounce(time: number): ActionCall<Open> {
    return this.#with({ debounce: toMilliseconds(time, 'debounce') })
  }

  /** Repeats the call every `time` milliseconds. */
  every(time: number): ActionCall<Open> {
    return this.#with({ every: toMilliseconds(time, 'every') })
  }

  /** Asks the visitor to confirm before the call is made. */
  confirm(question: string): ActionCall<Open> {
    return this.#with({ confirm: question })
  }

  /** Makes a call for every click, however quick. By default, a double click makes only one call. */
  repeats(): ActionCall<Open> {
    return this.#with({ repeats: true })
  }

  /** Takes the remaining arguments from the fields inside a target, or from the form around the element. */
  include(fields: 'form' | Target): ActionCall<[]> {
    return this.#with({ include: fields === 'form' ? 'closest form' : toSelector(fields) }) as unknown as ActionCall<[]>
  }

  /** Runs these effects if the call succeeds, in addition to the effects that the function returns. */
  after(...effects: Effect[]): ActionCall<Open> {
    return this.#with({ effects: [...(this['~call'].plan.effects ?? []), ...effects] })
  }

  #with(changes: Partial<CallPlan>): ActionCall<Open> {
    return new ActionCall({ ...this['~call'].plan, ...changes })
  }
}

function toMilliseconds(time: number, name: string): number {
  if (time >= 1 && time < 2 ** 31) return Math.round(time)
  throw new RangeError(`${name}() needs a number of milliseconds, 1 or more, not ${time}.`)
}
