// Typed builders for Alpine.js attributes. Each `x.*` function returns a `Spread`, which holds attributes for an
// element, and whose methods add Alpine's modifiers (modifiers.ts, events.ts). Server values enter an expression only
// through the `js` template (js.ts), which turns them into literals. The renderer loads Alpine on each page that has
// such an attribute.

import { Code, type Raw, Spread } from '../html/node.ts'
import {
  createListener,
  type EventName,
  encodeName,
  type KeyEvent,
  type KeyListener,
  type Listener,
  type PointerEvent,
  type PointerListener,
} from './events.ts'
import { js } from './js.ts'
import { type Expression, Ignore, Loop, Model, Modifiable, Show, Teleport } from './modifiers.ts'
import type { AlpineComponent } from './modules.ts'
import { reducedMotionProps, StyleTransition } from './motion.ts'
import { type Phase, Phases } from './phases.ts'

export interface Directives {
  /**
   * Declares a component. Its state is plain data from the server, converted as in `js`, or an expression, or empty.
   */
  data(data?: Expression | object): Spread
  /** Declares a component that `defineComponent` defined in a browser file. The arguments are sent as data. */
  component<Values extends unknown[]>(component: AlpineComponent<Values>, ...values: NoInfer<Values>): Spread
  /** Runs code once, when Alpine initializes the element. */
  init(code: Expression): Spread
  /** Runs code, and runs it again whenever the data that it reads changes. */
  effect(code: Expression): Spread
  /** Shows the element only while the condition is true. A hidden element stays in the page. */
  show(condition: Expression | boolean): Show
  /**
   * Binds an attribute to the value of an expression. A URL gets the same checks as on the server, and may also be a
   * `blob:`, or a `data:` on a link with `download`.
   */
  bind(attribute: string, value: Expression | boolean): Spread
  /** Applies an object of attributes and directives. */
  bind(attributes: Expression): Spread
  /** Listens for an event. Without a handler, only the modifiers apply, as in `x.on('submit').prevent()`. */
  on(event: KeyEvent, handler?: Expression): KeyListener
  /** Listens for a mouse event, which can require a modifier key, as in `x.on('click', code).shift()`. */
  on(event: PointerEvent, handler?: Expression): PointerListener
  /** Listens for any other event, including your own. */
  on(event: EventName, handler?: Expression): Listener
  /** Sets the element's text to the value of an expression. */
  text(value: Expression): Spread
  /**
   * Sets the element's HTML, unescaped. `js` is not accepted, so that a server value cannot become HTML by mistake. Use
   * `x.text` for anything that a user wrote.
   */
  html(value: string | Raw): Spread
  /** Creates a two-way binding between a form control and a property. */
  model(property: Expression): Model
  /** Exposes a property of this component as the target of an `x.model()`. */
  modelable(property: Expression): Spread
  /** Repeats a `<template>`, as in `x.for('todo in todos')`. */
  for(loop: Expression): Loop
  /** Renders the content of a `<template>` only while the condition is true. */
  if(condition: Expression | boolean): Spread
  /** Adds Alpine's default fade and scale transition, in both directions or in one. `false` turns it off. */
  transition(way?: 'enter' | 'leave' | boolean): StyleTransition
  /** Sets the classes of one phase of a transition. */
  transition(phase: Phase, classes: string): Spread
  /** Makes the element available as `$refs[name]`. */
  ref(name: string): Spread
  /** Makes `$id(name)` return the same id everywhere inside this element. */
  id(...names: string[]): Spread
  /** Hides the element until Alpine has started. */
  cloak(isOn?: boolean): Spread
  /** Makes Alpine skip the element and its descendants. */
  ignore(isOn?: boolean): Ignore
  /** Moves the content of a `<template>` to the end of the element that matches the selector. */
  teleport(selector: string): Teleport
}

/**
 * Alpine's directives, as attributes to spread in JSX or to pass to `.with()`. A string is code, so insert server
 * values with `js`.
 *
 * Write event and attribute names as they are, as in `x.on('itemSaved')` and `x.bind('viewBox', 'box')`. Alpine's
 * `.camel` and `.dot` modifiers are added for you.
 *
 * @example
 * ```tsx
 * import { x } from 'kingpost/alpine'
 *
 * export const search = (
 *   <div {...x.data({ query: '' })}>
 *     <input {...x.model('query').debounce(500)} {...x.on('keydown', "query = ''").key('escape')} />
 *   </div>
 * )
 * ```
 */
export const x: Directives = {
  data: (data) => createAttribute('x-data', data === undefined || (isExpression(data) ? data : js`${data}`)),
  component: ({ name }, ...values) =>
    createAttribute('x-data', new Code(`${name}(${values.map((value) => js`${value}`).join(', ')})`)),
  init: (code) => createAttribute('x-init', code),
  effect: (code) => createAttribute('x-effect', code),
  show: (value) => new Show({ name: 'x-show', value }),
  bind,
  on: createListener,
  text: (value) => createAttribute('x-text', value),
  html: (value) => createAttribute('x-html', value),
  model: (value) => new Model({ name: 'x-model', value }),
  modelable: (property) => createAttribute('x-modelable', property),
  for: (value) => new Loop({ name: 'x-for', value }),
  if: (condition) => createAttribute('x-if', condition),
  transition: createTransition,
  ref: (name) => createAttribute('x-ref', name),
  id: (...names) => createAttribute('x-id', js`${names}`),
  cloak: (isOn = true) => createAttribute('x-cloak', isOn),
  ignore: (value = true) => new Ignore({ name: 'x-ignore', value }),
  teleport: (value) => new Teleport({ name: 'x-teleport', value }),
}

function createAttribute(name: string, value: unknown): Spread {
  return new Spread({ [name]: value })
}

function isExpression(value: unknown): value is Expression {
  return typeof value === 'string' || value instanceof Code
}

function bind(...args: [Expression] | [string, Expression | boolean]): Spread {
  return args.length === 1
    ? createAttribute('x-bind', args[0])
    : new Modifiable({ ...encodeName('x-bind', args[0]), value: args[1] })
}

function createTransition(way?: 'enter' | 'leave' | boolean): StyleTransition
function createTransition(phase: Phase, classes: string): Spread
function createTransition(way: Phase | boolean = true, classes?: string): Spread {
  if (classes !== undefined) return new Phases({ [way as Phase]: classes })

  const name = typeof way === 'string' ? `x-transition:${way}` : 'x-transition'
  return new StyleTransition({ name, value: way !== false, others: way === false ? {} : reducedMotionProps })
}
