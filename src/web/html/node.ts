import type { Attributes, ClassValue, StyleValue, UrlValue } from './attribute-types.ts'
import type { Writer } from './writer.ts'

/** Anything that can stand inside an element. `null`, `undefined` and booleans leave no trace. */
export type Child = Ready | Promise<Ready>

type Ready = Markup | Raw | Code | Dynamic | string | number | bigint | boolean | null | undefined | Iterable<Child>

/** A function from props to markup. It may be async, and may take the call's `Context` as a second parameter. */
export type Component<Props = object> = (props: Props, ctx: never) => Child

export type Props = Record<string, unknown>

/** Attributes as a plain object, or an object with methods of its own that JSX would spread. */
export type Settable<Own> = (Own & object) | Pick<Own, Extract<keyof Own, `~${string}`>> | Spread

/**
 * An element or a component, not yet rendered. It never changes: each method gives a new one.
 * `Own` is the attributes that it takes, where its tag is known.
 */
export class Markup<Own = unknown> {
  declare readonly tag: string | Component<never>
  declare readonly props: Props

  constructor(tag: string | Component<never>, props: Props) {
    this.tag = tag
    this.props = props
  }

  /** Sets attributes. It takes whatever JSX would spread, such as `call(...)` or `x.show(...)`. */
  with(...attributes: Settable<Own>[]): Markup<Own> {
    return new Markup(this.tag, Object.assign({}, this.props, ...attributes))
  }

  /** Sets one attribute, by any name. With no value it is `true`, while `undefined` leaves it out. */
  attr(name: string, ...given: [value?: Attributes[string]]): Markup<Own> {
    return new Markup(this.tag, { ...this.props, [name]: given.length === 0 || given[0] })
  }

  /** Adds classes to those that it has. */
  class(...classes: ClassValue[]): Markup<Own> {
    const isFirst = this.props.class === undefined && classes.length === 1
    return this.attr('class', (isFirst ? classes[0] : [this.props.class, classes]) as string)
  }

  id(id: string): Markup<Own> {
    return this.attr('id', id)
  }

  style(style: StyleValue): Markup<Own> {
    return this.attr('style', style as string)
  }

  href(url: UrlValue): Markup<Own> {
    return this.attr('href', url)
  }

  src(url: UrlValue): Markup<Own> {
    return this.attr('src', url)
  }

  alt(text: string): Markup<Own> {
    return this.attr('alt', text)
  }

  type(type: string): Markup<Own> {
    return this.attr('type', type)
  }

  name(name: string): Markup<Own> {
    return this.attr('name', name)
  }

  value(value: string | number): Markup<Own> {
    return this.attr('value', value)
  }

  /** In a template string it would become `[object Object]`, and be lost in silence. */
  toString(): never {
    throw new TypeError('Markup is not a string. Put it in a list or inside an element, or use await render(markup).')
  }
}

/** Attributes with methods that refine them. The attributes are its own properties, so a spread takes them alone. */
export class Spread {
  declare private readonly isSpread: true

  constructor(attributes: Props) {
    Object.assign(this, attributes)
  }
}

/** Text that its writer vouches for. */
export class Raw {
  declare private readonly isRaw: true
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** JavaScript in which every value has been made a literal, by the `js` template. */
export class Code {
  declare private readonly isCode: true
  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  toString(): string {
    return this.text
  }
}

/** A child that depends on the rendering it is part of. */
export class Dynamic {
  readonly '~write': (writer: Writer) => Child

  constructor(write: (writer: Writer) => Child) {
    this['~write'] = write
  }
}

/** An attribute value that depends on the rendering it is part of. */
export class Deferred {
  readonly '~resolve': (writer: Writer) => string

  constructor(resolve: (writer: Writer) => string) {
    this['~resolve'] = resolve
  }

  /** In a template string it would become `[object Object]`, and lead nowhere. */
  toString(): never {
    throw new TypeError(
      'A link() has no text until it is rendered. Give it whole to an attribute or to redirect(), and add an anchor with .hash(name).',
    )
  }
}

/** What a prop whose name starts with `~` holds. It gets its element without that prop, and gives what to write instead. */
export interface Directive {
  '~apply'(element: Markup, writer: Writer): Child
}

/** Writes text as it is: as HTML in a child, and with no check of its meaning in an attribute. Never pass a user's text. */
export function raw(text: string): Raw {
  if (typeof text !== 'string') throw new TypeError(`raw() needs a string, not ${typeof text}.`)
  return new Raw(text)
}

/** Several children with no element around them. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}
