import { type Code, type Props, Spread } from '../html/node.ts'

/** A directive's name, value and modifiers. `others` holds more attributes to render with the directive. */
export interface Parts {
  name: string
  value: unknown
  modifiers?: Record<string, string>
  others?: Props
}

/** A directive that accepts modifiers. It is immutable: each method returns a new directive. */
export class Modifiable extends Spread {
  readonly #parts: Parts

  constructor(parts: Parts) {
    const { name, value, modifiers = {}, others } = parts
    super({ [[name, ...Object.values(modifiers)].join('.')]: value, ...others })
    this.#parts = parts
  }

  /** Adds a modifier, which replaces any earlier modifier of the same kind. */
  protected modify(kind: string, text: string = kind): this {
    return this.change({ modifiers: { ...this.#parts.modifiers, [kind]: text } })
  }

  protected change(changes: Partial<Parts>): this {
    return new (this.constructor as new (parts: Parts) => this)({ ...this.#parts, ...changes })
  }

  protected modifyBy(kind: string, amount: number, unit = 'ms'): this {
    return this.modify(kind, `${kind}.${checkWholeNumber(amount, kind)}${unit}`)
  }
}

/**
 * Rejects a fraction, because its dot would start the next modifier, and a class such as `duration-1.5` does not exist.
 */
export function checkWholeNumber(amount: number, method: string): number {
  if (Number.isSafeInteger(amount) && amount >= 0) return amount
  throw new TypeError(`${method}() takes a whole number from 0 up, not ${amount}.`)
}

/** A directive that can be debounced or throttled. */
export class Paced extends Modifiable {
  /** Waits for a pause of this many milliseconds, 250 by default. */
  debounce(milliseconds = 250): this {
    return this.modifyBy('debounce', milliseconds)
  }

  /** Runs at most once in this many milliseconds, 250 by default. */
  throttle(milliseconds = 250): this {
    return this.modifyBy('throttle', milliseconds)
  }
}

export class Model extends Paced {
  /** Updates on the `change` event, not on each keystroke. */
  lazy(): this {
    return this.modify('lazy')
  }

  /** Updates when the field loses focus. */
  blur(): this {
    return this.modify('blur')
  }

  /** Updates on the Enter key. */
  enter(): this {
    return this.modify('enter')
  }

  /** Stores the value as a number. */
  number(): this {
    return this.modify('type', 'number')
  }

  /** Stores the value as a boolean. */
  boolean(): this {
    return this.modify('type', 'boolean')
  }

  /** Removes white space from both ends of the value. */
  trim(): this {
    return this.modify('type', 'trim')
  }

  /** Initializes an empty property from the field's value. */
  fill(): this {
    return this.modify('fill')
  }

  /** Does not overwrite the field while it has the focus. */
  unintrusive(): this {
    return this.modify('unintrusive')
  }

  /** Looks up the property in the parent scope, outside this element's own `x-data`. */
  parent(): this {
    return this.modify('parent')
  }
}

export class Show extends Modifiable {
  /** Hides with `!important`. */
  important(): this {
    return this.modify('important')
  }
}

export class Ignore extends Modifiable {
  /** Skips this element, but not its descendants. */
  self(): this {
    return this.modify('self')
  }
}

export class Teleport extends Modifiable {
  /** Inserts the content before the target, not inside it. */
  prepend(): this {
    return this.modify('place', 'prepend')
  }

  /** Inserts the content after the target, not inside it. */
  append(): this {
    return this.modify('place', 'append')
  }
}

export class Loop extends Modifiable {
  /** Sets the expression that identifies an item when the list changes, such as `'todo.id'`. */
  key(expression: Expression): this {
    return this.change({ others: { 'x-bind:key': expression } })
  }
}

/** Code that the browser runs. A plain string is used unchanged, so insert server values with the `js` template. */
export type Expression = string | Code
