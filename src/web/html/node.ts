import type { Attributes, ClassValue, StyleValue, UrlValue } from './attribute-types.ts'
import type { Writer } from './writer.ts'

/** Any value that can be the content of an element. `null`, `undefined` and booleans render nothing. */
export type Child = Ready | Promise<Ready>

type Ready = Markup | Raw | Code | Dynamic | string | number | bigint | boolean | null | undefined | Iterable<Child>

/** A function from props to markup. It may be async, and may take the call's `Context` as a second parameter. */
export type Component<Props = object> = (props: Props, ctx: never) => Child

export type Props = Record<string, unknown>

/** What `.with()` accepts: plain attributes, or an object that JSX can spread, such as `call(...)` or `x.show(...)`. */
export type Settable<Own> = (Own & object) | Pick<Own, Extract<keyof Own, `~${string}`>> | Spread

/**
 * An element or a component that has not been rendered yet. Markup is immutable: each method returns a new object.
 * `Own` is the type of the accepted attributes, if the tag is known.
 */
export class Markup<Own = unknown> {
  declare readonly tag: string | Component<never>
  declare readonly props: Props

  constructor(tag: string | Component<never>, props: Props) {
    this.tag = tag
    this.props = props
  }

  /** Sets attributes. Accepts anything that JSX can spread, such as `call(...)` or `x.show(...)`. */
  with(...attributes: Settable<Own>[]): Markup<Own> {
    return new Markup(this.tag, Object.assign({}, this.props, ...attributes))
  }

  /** Sets one attribute with any name. The value defaults to `true`. An explicit `undefined` omits the attribute. */
  attr(name: string, ...given: [value?: Attributes[string]]): Markup<Own> {
    return new Markup(this.tag, { ...this.props, [name]: given.length === 0 || given[0] })
  }

  /** Adds classes, and keeps the existing classes. */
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

  /** Always throws. In a template string, markup would otherwise silently become `[object Object]`. */
  toString(): never {
    throw new TypeError('Markup is not a string. Put it in a list or inside an element, or use await render(markup).')
  }
}

/**
 * A set of attributes with chainable methods. Only the attributes are own properties, so a spread copies no methods.
 */
export class Spread {
  declare private readonly isSpread: true

  constructor(attributes: Props) {
    Object.assign(this, attributes)
  }
}

/** Trusted text, which `raw()` creates. */
export class Raw {
  declare private readonly isRaw: true
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** JavaScript from the `js` template, in which every interpolated value is a literal. */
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

/** A child that is computed during rendering, with access to the `Writer`. */
export class Dynamic {
  readonly '~write': (writer: Writer) => Child

  constructor(write: (writer: Writer) => Child) {
    this['~write'] = write
  }
}

/** An attribute value that is computed during rendering, such as the URL of a `link()`. */
export class Deferred {
  readonly '~resolve': (writer: Writer) => string

  constructor(resolve: (writer: Writer) => string) {
    this['~resolve'] = resolve
  }

  /**
   * Always throws. In a template string, the value would otherwise become `[object Object]`, which is a broken link.
   */
  toString(): never {
    throw new TypeError(
      'A link() has no text until it is rendered. Give it whole to an attribute or to redirect(), and add an anchor with .hash(name).',
    )
  }
}

/**
 * The value of a prop whose name starts with `~`. `~apply` receives the element without that prop, and returns the
 * content to render instead of the element.
 */
export interface Directive {
  '~apply'(element: Markup, writer: Writer): Child
  /**
   * A shortcut for a directive that only adds attributes: returns their HTML, which saves two copies of the props. The
   * element still has the directive's prop. Returns undefined, and does nothing, if `~apply` must run instead. That
   * includes any element that has a second directive.
   */
  '~renderAttributes'?(element: Markup, writer: Writer): string | undefined
}

/**
 * Marks text as trusted. As a child, the text is rendered as unescaped HTML. In an attribute, the text skips the checks
 * for unsafe URLs and code. Never pass user input.
 */
export function raw(text: string): Raw {
  if (typeof text !== 'string') throw new TypeError(`raw() needs a string, not ${typeof text}.`)
  return new Raw(text)
}

/** Renders its children without a wrapper element. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}
