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
  /** Starts a component, with plain data from the server, an expression, or nothing. */
  data(data?: Expression | object): Spread
  /** Starts a component of a browser file, with these arguments as data. */
  component<Values extends unknown[]>(component: AlpineComponent<Values>, ...values: NoInfer<Values>): Spread
  /** Runs once, when the element starts. */
  init(code: Expression): Spread
  /** Runs again whenever what it reads changes. */
  effect(code: Expression): Spread
  show(condition: Expression | boolean): Show
  /** Keeps an attribute at the value of an expression. */
  bind(attribute: string, value: Expression | boolean): Spread
  /** Applies an object of attributes and directives. */
  bind(attributes: Expression): Spread
  /** Listens for an event. With no handler only its modifiers act, as in `x.on('submit').prevent()`. */
  on(event: KeyEvent, handler?: Expression): KeyListener
  on(event: PointerEvent, handler?: Expression): PointerListener
  on(event: EventName, handler?: Expression): Listener
  text(value: Expression): Spread
  /** Sets the element's HTML, unescaped. It takes no `js`, so that a server value cannot get there by mistake. */
  html(value: string | Raw): Spread
  /** Ties a field to a property, both ways. */
  model(property: Expression): Model
  /** Names the property that an `x.model()` on this component is tied to. */
  modelable(property: Expression): Spread
  /** Repeats a `<template>`, as in `x.for('todo in todos')`. */
  for(loop: Expression): Loop
  /** Adds and removes the content of a `<template>`. */
  if(condition: Expression | boolean): Spread
  /** Alpine's own fade and scale: both ways, one way, or with `false` not at all. */
  transition(way?: 'enter' | 'leave' | boolean): StyleTransition
  /** The classes of one phase of a transition. */
  transition(phase: Phase, classes: string): Spread
  /** Makes the element `$refs[name]`. */
  ref(name: string): Spread
  /** Makes `$id(name)` give one id throughout this element. */
  id(...names: string[]): Spread
  /** Hides the element until Alpine has started. */
  cloak(isOn?: boolean): Spread
  /** Keeps Alpine out of the element. */
  ignore(isOn?: boolean): Ignore
  /** Moves the content of a `<template>` to the end of the element that a selector finds. */
  teleport(selector: string): Teleport
}

/**
 * Alpine's directives, as attributes to spread in JSX or to pass to `.with()`.
 *
 * @example <input {...x.model('query').debounce(500)} {...x.on('keydown', 'close()').key('escape')} />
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
  transition,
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

function transition(way?: 'enter' | 'leave' | boolean): StyleTransition
function transition(phase: Phase, classes: string): Spread
function transition(way: Phase | boolean = true, classes?: string): Spread {
  if (classes !== undefined) return new Phases({ [way as Phase]: classes })

  const name = typeof way === 'string' ? `x-transition:${way}` : 'x-transition'
  return new StyleTransition({ name, value: way !== false, others: way === false ? {} : reducedMotionProps })
}
