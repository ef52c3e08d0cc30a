import { ownFields } from '../browser/protocol.ts'
import { mayBeAbsent } from '../contract/inspect.ts'
import type { Endpoint, Overload } from '../core/endpoint.ts'
import type { CallDirective } from '../html/attribute-types.ts'
import { type Child, Markup, type Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { type After, type ArgumentsOf, type Callable, encodeArguments, type Leading } from './arguments.ts'
import { type Binding, signBinding } from './binding.ts'
import { calleeOf, urlOfAction } from './callee.ts'
import type { Effect } from './effects.ts'
import { pageOf } from './page-rendering.ts'
import { Target } from './target.ts'

/** `this` is the element that calls. */
export type Place = 'this' | Target

export interface CallPlan {
  fn: unknown
  values: unknown[]
  swap?: 'outerMorph' | 'innerMorph' | 'append' | 'prepend' | 'delete' | 'none'
  place?: Place
  events?: string[]
  debounce?: number
  every?: number
  confirm?: string
  include?: string
  repeats?: true
  effects?: Effect[]
}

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
    const wrong = events.find((event) => !/^[\w:.-]+$/.test(event))
    if (wrong !== undefined) throw new TypeError(`${JSON.stringify(wrong)} is not the name of an event.`)
    return this.#with({ events })
  }

  /** Waits until the events have stopped for this many milliseconds. On a text field, the default event becomes `input`. */
  debounce(time: number): ActionCall<Open> {
    return this.#with({ debounce: milliseconds(time, 'debounce') })
  }

  /** Calls again and again, this many milliseconds apart. */
  every(time: number): ActionCall<Open> {
    return this.#with({ every: milliseconds(time, 'every') })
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
    return this.#with({ include: fields === 'form' ? 'closest form' : selectorOf(fields) }) as unknown as ActionCall<[]>
  }

  /** What to do if the call succeeds, besides what the function itself asks for. */
  after(...effects: Effect[]): ActionCall<Open> {
    return this.#with({ effects: [...(this['~call'].plan.effects ?? []), ...effects] })
  }

  #with(changes: Partial<CallPlan>): ActionCall<Open> {
    return new ActionCall({ ...this['~call'].plan, ...changes })
  }
}

export interface BoundCall {
  endpoint: Endpoint
  binding: Binding
  token: string | undefined
  /** For htmx. They do not hold the token. */
  attributes: Props
}

/** Joins a plan with the app, for the visitor of this rendering. */
export function bindCall(plan: CallPlan, { tag, props }: Markup, writer: Writer, what: string): BoundCall {
  const { site, call: current } = pageOf(writer, what)
  const { swap = 'outerMorph', place = 'this', include } = plan
  const endpoint = calleeOf(plan.fn, site, what)
  const isOpen = include !== undefined || ['form', 'input', 'select', 'textarea'].includes(tag as string)

  const values = encodeArguments(endpoint, plan.values, what)
  const missing = (endpoint.overloads[0] as Overload).signature.parameters
    .slice(values.length)
    .find((parameter) => !parameter.rest && !mayBeAbsent(parameter, endpoint.types))
  if (missing && !isOpen)
    throw new TypeError(
      `${what} on a <${tag}> gives ${endpoint.name} no ${missing.name}. Pass it, or take it from fields with include().`,
    )
  if (!endpoint.present && plan.swap && swap !== 'none' && swap !== 'delete')
    throw new TypeError(
      `${endpoint.name} is a function of the API, and gives no markup for a target. Use an action, or after(refresh()).`,
    )

  const id = place !== 'this' && place['~target'].isStable ? place.id : undefined
  const effects = (plan.effects ?? []).map((effect) => effect['~describe'](writer))
  const binding = {
    values,
    isOpen,
    effects,
    place: tag === 'form' && plan.swap ? { swap, ...(id && { id }) } : undefined,
  }
  const isTyping =
    (tag === 'input' && !/^(button|submit|image)$/.test(String(props.type))) || tag === 'select' || tag === 'textarea'

  const attributes = {
    'hx-post': urlOfAction(endpoint),
    'hx-target': selectorOf(place),
    'hx-swap': swap,
    'hx-trigger': triggerOf(
      plan,
      tag === 'form' ? 'submit' : isTyping ? (plan.debounce ? 'input' : 'change') : 'click',
    ),
    // The last word of a field must arrive, but a second click or submit is a slip.
    'hx-sync': `this:${plan.repeats ? 'queue all' : isTyping || plan.debounce ? 'queue last' : 'drop'}`,
    'hx-confirm': plan.confirm,
    'hx-include': include,
    'hx-encoding': isOpen && endpoint.takesFile ? 'multipart/form-data' : undefined,
  }
  return { endpoint, binding, token: signBinding(binding, endpoint, current), attributes }
}

function applyCall(plan: CallPlan, element: Markup, writer: Writer): Child {
  const { tag, props } = element
  const { token, attributes } = bindCall(plan, element, writer, 'call()')

  // A box that is not ticked sends nothing, so the server is told that it was there.
  const isLoneBox = tag === 'input' && props.type === 'checkbox' && typeof props.name === 'string'
  const own = { [ownFields.bound]: token ?? '', ...(isLoneBox && { [ownFields.shown]: props.name }) }
  return new Markup(tag, { ...props, ...attributes, 'hx-vals': JSON.stringify(own) })
}

function triggerOf({ events, debounce, every }: CallPlan, usual: string): string {
  const named = (events ?? (every ? [] : [usual])).map((event) => {
    // An event of `emit` may start anywhere on the page. The DOM's own have no such signs in their names.
    const source = /[:.-]/.test(event) ? ' from:document' : ''
    return `${event}${source}${debounce ? ` delay:${debounce}ms` : ''}`
  })
  return [...named, ...(every ? [`every ${every}ms`] : [])].join(', ')
}

function selectorOf(place: Place): string {
  if (place === 'this') return place
  if (place instanceof Target) return `#${place.id}`
  throw new TypeError(`A target is 'this' or is made by target(), and cannot be ${JSON.stringify(place)}.`)
}

function milliseconds(time: number, name: string): number {
  if (time >= 1 && time < 2 ** 31) return Math.round(time)
  throw new RangeError(`${name}() needs a number of milliseconds, 1 or more, not ${time}.`)
}
