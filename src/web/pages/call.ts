import type { CallDirective } from '../html/attribute-types.ts'
import type { After, ArgumentsOf, Callable, Leading } from './arguments.ts'
import { type CallPlan, type Place, PlannedCall, toSelector } from './call-attributes.ts'
import type { Effect } from './effects.ts'
import type { Target } from './target.ts'

/**
 * Calls an action, or a mutation of the API, when the element is clicked, changed or submitted. Spread the result on
 * the element. On a form, input, select or textarea, the remaining arguments come from the fields, by name.
 *
 * An element can have only one call, so put a call for another event on a wrapper. A click that makes a call does not
 * also make the call of an element around it.
 *
 * The arguments are encoded by their declared types, so an undeclared field never leaves the server. They are signed
 * together with the function, the page and the visitor. A changed token fails with `FORBIDDEN`. A token does not hide
 * the arguments, and it works until its secret is retired.
 *
 * | The page was rendered for | Its calls work for |
 * |---|---|
 * | A user | That user, in any session |
 * | A session with no user | That session |
 * | Neither | Anyone |
 *
 * @example
 * ```tsx
 * import { call, target } from 'kingpost/html'
 *
 * declare function removeTodo(id: number): void
 *
 * export const Todo = ({ id }: { id: number }) => (
 *   <li {...target('todo', id)}>
 *     <button {...call(removeTodo, id).confirm('Delete it?').remove(target('todo', id))}>Delete</button>
 *   </li>
 * )
 * ```
 */
export function call<Fn extends Callable, Given extends Leading<ArgumentsOf<Fn>>>(
  fn: Fn,
  ...values: Given
): ActionCall<After<ArgumentsOf<Fn>, Given>> {
  return new ActionCall({ fn, values })
}

/**
 * A server call to spread on an element, which `call()` creates. Each method returns a new call. `Open` lists the
 * parameters that form fields must supply.
 *
 * A call must pass its function's guards, and also the `authenticate`, `auth`, `roles` and `authorize` of whatever
 * rendered it:
 *
 * | The call is in | It also passes |
 * |---|---|
 * | A page or its layouts | The page's guards |
 * | Markup from an action or a live region | That function's guards, and all that its own call passed |
 * | An error page | The failed page's guards, or only `authenticate` if they refused the visitor |
 *
 * - The page's middleware, `validate` and rate limit do not apply. A wrong credential still counts as a failed login
 *   against the page's limit.
 * - `authorize` gets the input with which its page, query or live region was rendered. A mutation does not pass its
 *   `authorize` on, because it may have deleted the record. Neither does an action that takes a file or a password.
 * - The page's guards run after the action's middleware has started and any upload has been read. To refuse a caller
 *   sooner, give the action guards of its own.
 * - The page's `authenticate` sees the page's `ctx.name` and `ctx.url`, with the headers of the call. Its cookie must
 *   therefore reach `/_kingpost`. In the action, `ctx.user` comes from the action's own `authenticate`.
 *
 * A page may stay open during a deployment. If its call no longer fits the function, nothing runs, and the visitor is
 * asked to reload:
 *
 * | Change in the new version | An open page |
 * |---|---|
 * | An optional last parameter, an optional field or a wider type is added | Keeps working |
 * | Parameters that a form supplies change places | Keeps working |
 * | A bound parameter moves or is renamed | Must reload |
 * | A required parameter or field is added | Must reload |
 * | A bound value no longer fits its type, or a field that is sent is no longer declared | Must reload |
 * | The page's route is gone, or the action is renamed | Must reload |
 * | The page has other guards | Must pass the new guards |
 */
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
   * into view). Default: `submit` on a form, `change` on a field, and `click` on any other element.
   */
  on(...events: string[]): ActionCall<Open> {
    if (events.length === 0) throw new TypeError("on() needs the name of an event, as in on('click').")
    const invalidName = events.find((event) => !/^[\w:.-]+$/.test(event))
    if (invalidName !== undefined) throw new TypeError(`${JSON.stringify(invalidName)} is not the name of an event.`)
    return this.#with({ events })
  }

  /**
   * Waits until no event has fired for `time` milliseconds. On a field, the default event becomes `input`. A waiting
   * call is sent at once if its element or its page is about to go.
   */
  debounce(time: number): ActionCall<Open> {
    return this.#with({ debounce: toMilliseconds(time, 'debounce') })
  }

  /** Repeats the call every `time` milliseconds while the tab is visible. The element shows no pending state. */
  every(time: number): ActionCall<Open> {
    return this.#with({ every: toMilliseconds(time, 'every') })
  }

  /** Asks the visitor to confirm before the call is made. */
  confirm(question: string): ActionCall<Open> {
    return this.#with({ confirm: question })
  }

  /**
   * Makes a call for every click, however quick. By default, a double click makes one call, and a click or submit
   * during a call is ignored. For other events, the latest one waits for its turn.
   */
  repeats(): ActionCall<Open> {
    return this.#with({ repeats: true })
  }

  /** Takes the remaining arguments from the fields inside a target, or from the form around the element. */
  include(fields: 'form' | Target): ActionCall<[]> {
    return this.#with({ include: fields === 'form' ? 'closest form' : toSelector(fields) }) as unknown as ActionCall<[]>
  }

  /**
   * Runs these effects if the call succeeds, in addition to the effects that the function returns. They do not run if
   * the function returns a `File`.
   */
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
