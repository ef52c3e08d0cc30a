import { type Code, type Props, Spread } from '../html/node.ts'

/** A directive's name, its modifiers with their arguments, its value, and other attributes that go with it. */
export interface Parts {
  name: string
  value: unknown
  modifiers?: Record<string, string>
  others?: Props
}

/** A directive that takes modifiers. It never changes: each method gives a new one. */
export class Modifiable extends Spread {
  readonly #parts: Parts

  constructor(parts: Parts) {
    const { name, value, modifiers = {}, others } = parts
    super({ [[name, ...Object.values(modifiers)].join('.')]: value, ...others })
    this.#parts = parts
  }

  /** A later modifier of the same kind takes the place of an earlier one. */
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

/** A point would start the next modifier, and a class with a fraction does not exist. */
export function checkWholeNumber(amount: number, method: string): number {
  if (Number.isSafeInteger(amount) && amount >= 0) return amount
  throw new TypeError(`${method}() takes a whole number from 0 up, not ${amount}.`)
}

export class Paced extends Modifiable {
  /** Waits for a pause of this many milliseconds, 250 by default. */
  debounce(milliseconds = 250): this {
    return this.modifyBy('debounce', milliseconds)
  }

  /** Acts at most once in this many milliseconds, 250 by default. */
  throttle(milliseconds = 250): this {
    return this.modifyBy('throttle', milliseconds)
  }
}

export class Model extends Paced {
  /** Updates on `change`, not on each key. */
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

  number(): this {
    return this.modify('type', 'number')
  }

  boolean(): this {
    return this.modify('type', 'boolean')
  }

  trim(): this {
    return this.modify('type', 'trim')
  }

  /** Takes the field's own value if the property is empty. */
  fill(): this {
    return this.modify('fill')
  }

  /** Leaves the field alone while it has focus. */
  unintrusive(): this {
    return this.modify('unintrusive')
  }

  /** Looks the property up outside this element's own `x-data`. */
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
  /** Skips this element, but not those inside it. */
  self(): this {
    return this.modify('self')
  }
}

export class Teleport extends Modifiable {
  /** Goes before the target, not inside it. */
  prepend(): this {
    return this.modify('place', 'prepend')
  }

  /** Goes after the target, not inside it. */
  append(): this {
    return this.modify('place', 'append')
  }
}

export class Loop extends Modifiable {
  /** What tells one item from another when the list changes, such as `'todo.id'`. */
  key(expression: Expression): this {
    return this.change({ others: { 'x-bind:key': expression } })
  }
}

/** Code that the browser runs. A string is taken as it is, so values from the server go in by `js`. */
export type Expression = string | Code
