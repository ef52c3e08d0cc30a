import { mayBeAbsent } from '../../contract/inspect.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import { reservedFields } from '../browser/protocol.ts'
import { escapeHtml } from '../html/escape.ts'
import { type Child, type Directive, Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { encodeArguments } from './arguments.ts'
import type { Binding } from './binding.ts'
import { type CallAttributes, renderCallAttributes } from './call-html.ts'
import { getActionUrl, resolveCallee } from './callee.ts'
import type { Effect } from './effects.ts'
import { requirePageRendering } from './page-rendering.ts'
import { createRecordKey } from './record-key.ts'
import { Target } from './target.ts'
import { writeToken } from './visitor-values.ts'

/** Where the result of a call goes: a target, or `'this'` for the element that makes the call. */
export type Place = 'this' | Target

/** The options that `call()` and its chained methods have collected. */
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

/** A call that is ready to be written into the HTML for one visitor. */
export interface BoundCall {
  endpoint: Endpoint
  binding: Binding
  /** Empty if the call needs no token. */
  token: string
  /** The htmx attributes. They do not include the token. */
  attributes: CallAttributes
}

/** The directive that `call()` puts on an element. */
export class PlannedCall implements Directive {
  readonly plan: CallPlan

  constructor(plan: CallPlan) {
    this.plan = plan
  }

  /** Returns the element with the htmx attributes that make the call. */
  '~apply'(element: Markup, writer: Writer): Child {
    const { token, attributes } = bindCall(this.plan, element, writer, 'call()')
    return new Markup(element.tag, { ...element.props, ...attributes, 'hx-vals': formatValues(token, element) })
  }

  '~renderAttributes'(element: Markup, writer: Writer): string | undefined {
    // The call would replace these attributes, and another directive may want to change the call's.
    for (const name in element.props) {
      if (name[0] === '~' ? name !== '~call' : name.startsWith('hx-') || name === 'data-key') return undefined
    }

    const { endpoint, token, attributes } = bindCall(this.plan, element, writer, 'call()')
    return renderCallAttributes(endpoint, attributes, writer) + renderValues(token, element)
  }
}

function formatValues(token: string, element: Markup): string {
  const shown = getCheckboxName(element)
  return JSON.stringify({ [reservedFields.bound]: token, [reservedFields.shown]: shown })
}

/** A token has no character that JSON or HTML would escape, so usually the text around it is all that is needed. */
function renderValues(token: string, element: Markup): string {
  if (getCheckboxName(element) !== undefined) return ` hx-vals="${escapeHtml(formatValues(token, element))}"`
  return `${valuesStart}${token}&quot;}"`
}

const valuesStart = [' hx-vals="{&quot;', reservedFields.bound, '&quot;:&quot;'].join('')

/** A browser sends nothing for an unchecked checkbox, so an extra value tells the server that the checkbox was shown. */
function getCheckboxName({ tag, props }: Markup): string | undefined {
  return tag === 'input' && props.type === 'checkbox' && typeof props.name === 'string' ? props.name : undefined
}

/** Finds the endpoint of a plan, checks the arguments, and signs them for the current visitor. */
export function bindCall(plan: CallPlan, element: Markup, writer: Writer, apiName: string): BoundCall {
  const rendering = requirePageRendering(writer, apiName)
  const { tag, props } = element
  const { swap = 'outerMorph', place = 'this', include } = plan
  const endpoint = resolveCallee(plan.fn, rendering.site, apiName)
  const values = encodeArguments(endpoint, plan.values, apiName)
  const acceptsFields =
    include !== undefined || tag === 'form' || tag === 'input' || tag === 'select' || tag === 'textarea'

  if (!acceptsFields) checkRequiredArguments(endpoint, values, apiName, element)
  if (!endpoint.render) checkNeedsNoMarkup(endpoint, plan)
  if (props['hx-post']) throw new TypeError(`${apiName} is on a <${tag}> that has hx-post. Remove one of the two.`)

  const id = place instanceof Target && place['~target'].isStable ? place.id : undefined
  const binding = {
    values,
    acceptsFields,
    effects: plan.effects?.map((effect) => effect['~describe'](writer)) ?? [],
    swapTarget: tag === 'form' && plan.swap ? { swap, ...(id && { id }) } : undefined,
  }
  const attributes = {
    'hx-post': getActionUrl(endpoint),
    'hx-target': toSelector(place),
    'hx-swap': swap,
    'hx-trigger': buildTrigger(plan, element),
    'hx-sync': chooseSyncStrategy(plan, element),
    'hx-confirm': plan.confirm,
    'hx-include': include,
    'data-key': props['data-key'] ?? createRecordKey(endpoint, values),
    'hx-encoding': acceptsFields ? chooseEncoding(endpoint, element) : undefined,
  }
  return { endpoint, binding, token: writeToken(binding, endpoint, rendering), attributes }
}

export function toSelector(place: Place): string {
  if (place === 'this') return place
  if (place instanceof Target) return `#${place.id}`
  throw new TypeError(`A target must be 'this' or a value from target(), not ${JSON.stringify(place)}.`)
}

function checkRequiredArguments(
  { name, overloads, types }: Endpoint,
  values: unknown[],
  apiName: string,
  { tag }: Markup,
): void {
  const { parameters } = (overloads[0] as Overload).signature
  if (values.length === parameters.length) return
  const missing = parameters.slice(values.length).find((each) => !each.rest && !mayBeAbsent(each, types))
  if (missing)
    throw new TypeError(
      `${apiName} on a <${tag}> does not pass ${missing.name} to ${name}. Pass it, or take it from fields with include().`,
    )
}

function checkNeedsNoMarkup({ name }: Endpoint, { swap = 'none' }: CallPlan): void {
  if (swap === 'none' || swap === 'delete') return
  throw new TypeError(
    `${name} is a function of the API, so it returns no markup for a target. Use an action, or after(refresh()).`,
  )
}

function buildTrigger({ events, debounce, every }: CallPlan, element: Markup): string {
  if (!events && !debounce && !every) return chooseDefaultEvent(element, undefined)

  const names = events ?? (every ? [] : [chooseDefaultEvent(element, debounce)])
  const triggers = names.map((event) => (debounce ? `${event} delay:${debounce}ms` : event))
  if (every) triggers.push(`every ${every}ms`)
  return triggers.join(', ')
}

function chooseDefaultEvent(element: Markup, debounce: number | undefined): string {
  if (element.tag === 'form') return 'submit'
  if (!isField(element)) return 'click'
  return debounce ? 'input' : 'change'
}

/**
 * Chooses what `hx-sync` does with an event while a request is in flight. A second click or submit is probably an
 * accident, so it is dropped. Any other event carries new information, so the latest event is queued.
 */
function chooseSyncStrategy({ repeats, debounce, events }: CallPlan, element: Markup): string {
  if (repeats) return 'this:queue all'

  const isAccidentalRepeat = events
    ? events.every((event) => event === 'click' || event === 'submit')
    : !isField(element)
  return isAccidentalRepeat && !debounce ? 'this:drop' : 'this:queue last'
}

/**
 * Chooses `hx-encoding`. Without it, a control would inherit its form's encoding and upload the form's files
 * needlessly.
 */
function chooseEncoding({ takesFile }: Endpoint, { tag }: Markup): string | undefined {
  if (takesFile) return 'multipart/form-data'
  return tag === 'form' ? undefined : 'application/x-www-form-urlencoded'
}

function isField({ tag, props }: Markup): boolean {
  return tag === 'input' ? !/^(button|submit|image)$/.test(String(props.type)) : tag === 'select' || tag === 'textarea'
}
