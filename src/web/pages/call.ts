import type { CallDirective } from '../html/attribute-types.ts'
import type { After, ArgumentsOf, Callable, Leading } from './arguments.ts'
import { applyCall, type CallPlan, type Place, toSelector } from './call-attributes.ts'
import type { Effect } from './effects.ts'
import type { Target } from './target.ts'

/**
 * Calls a function on the server when the element is clicked, changed or submitted. The arguments are signed. On a form
 * or a control, those that are left out come from its fields.
 *
 * @example <button {...call(removeTodo, todo.id).confirm('Sure?').remove(row)}>
 */
export function call<Fn extends Callable, Given extends Leading<ArgumentsOf<Fn>>>(
  fn: Fn,
  ...values: Given
): ActionCall<After<ArgumentsOf<Fn>, Given>> {
  return new ActionCall({ fn, values })
}

/** A call to spread on an element. `Open` are the parameters that it leaves to fields. */
export class ActionCall<Open extends unknown[] = unknown[]> {
  readonly '~call': CallDirective<[] extends Open ? true : false> & { readonly plan: CallPlan; readonly open?: Open }

  constructor(plan: CallPlan) {
    this['~call'] = { plan, '~apply': (element, writer) => applyCall(plan, element, writer) }
  }

  /** The result is morphed into the place of the target. This is the default, with `this`. */
  replace(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'outerMorph', place })
  }

  /** The result is morphed into the inside of the target. */
  render(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'innerMorph', place })
  }

  append(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'append', place })
  }

  prepend(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'prepend', place })
  }

  /** The target is removed if the call succeeds. */
  remove(place: Place): ActionCall<Open> {
    return this.#with({ swap: 'delete', place })
  }

  /** The markup is dropped. Effects, and updates of other targets, still happen. */
  drop(): ActionCall<Open> {
    return this.#with({ swap: 'none', place: 'this' })
  }

  /** Calls on these events: any of the DOM's or of `emit`, `load`, or `revealed` for coming into view. */
  on(...events: string[]): ActionCall<Open> {
    if (events.length === 0) throw new TypeError("on() needs the name of an event, as in on('click').")
    const invalidName = events.find((event) => !/^[\w:.-]+$/.test(event))
    if (invalidName !== undefined) throw new TypeError(`${JSON.stringify(invalidName)} is not the name of an event.`)
    return this.#with({ events })
  }

  /** Waits until the events have stopped for this many milliseconds. On a text field, the default event becomes `input`. */
  debounce(time: number): ActionCall<Open> {
    return this.#with({ debounce: toMilliseconds(time, 'debounce') })
  }

  /** Calls again and again, this many milliseconds apart. */
  every(time: number): ActionCall<Open> {
    return this.#with({ every: toMilliseconds(time, 'every') })
  }

  /** Asks the visitor first. */
  confirm(question: string): ActionCall<Open> {
    return this.#with({ confirm: question })
  }

  /** Makes a call for each click of a quick series, where the default is one for a double click. */
  repeats(): ActionCall<Open> {
    return this.#with({ repeats: true })
  }

  /** Takes the arguments that were left out from the fields in a target, or in the form around the element. */
  include(fields: 'form' | Target): ActionCall<[]> {
    return this.#with({ include: fields === 'form' ? 'closest form' : toSelector(fields) }) as unknown as ActionCall<[]>
  }

  /** What to do if the call succeeds, besides what the function itself asks for. */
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
