import type { Attributes, ClassValue, StyleValue, UrlValue } from './attribute-types.ts'
import type { Writer } from './writer.ts'

/**
 * Any value that can be the content of an element: markup, text, a number, a bigint, or an iterable or a promise of
 * those. `null`, `undefined` and booleans render nothing, but `0` is rendered. An object, a function or a `Date` is an
 * error.
 */
export type Child = Ready | Promise<Ready>

type Ready = Markup | Raw | Code | Dynamic | string | number | bigint | boolean | null | undefined | Iterable<Child>

/**
 * A function from props to markup. It may be async, and may take the call's `Context` as a second parameter. Async
 * components run concurrently, and the first error fails the rendering.
 *
 * @example
 * ```tsx
 * import type { Component } from 'kingpost/html'
 *
 * export const Greeting: Component<{ name: string }> = ({ name }) => <p>Hello, {name}</p>
 * ```
 */
export type Component<Props = object> = (props: Props, ctx: never) => Child

export type Props = Record<string, unknown>

/** What `.with()` accepts: plain attributes, or an object that JSX can spread, such as `call(...)` or `x.show(...)`. */
export type Settable<Own> = (Own & object) | Pick<Own, Extract<keyof Own, `~${string}`>> | Spread

/**
 * An element or a component that has not been rendered yet. Markup is immutable: each method returns a new object.
 * `Own` is the type of the accepted attributes, if the tag is known.
 */
export class Markup<Own = unknown> {
  /** The element's name, or the component. */
  declare readonly tag: string | Component<never>
  /** The attributes or props, with the content as `children`. */
  declare readonly props: Props

  constructor(tag: string | Component<never>, props: Props) {
    this.tag = tag
    this.props = props
  }

  /** Sets attributes. Accepts anything that JSX can spread, such as `call(...)` or `x.show(...)`. */
  with(...attributes: Settable<Own>[]): Markup<Own> {
    return new Markup(this.tag, Object.assign({}, this.props, ...attributes))
  }

  /**
   * Sets one attribute, which the compiler does not check. The value defaults to `true`. An explicit `undefined` omits
   * the attribute.
   */
  attr(name: string, ...given: [value?: Attributes[string]]): Markup<Own> {
    return new Markup(this.tag, { ...this.props, [name]: given.length === 0 || given[0] })
  }

  /** Adds classes, and keeps the existing classes. */
  class(...classes: ClassValue[]): Markup<Own> {
    const isFirst = this.props.class === undefined && classes.length === 1
    return this.attr('class', (isFirst ? classes[0] : [this.props.class, classes]) as string)
  }

  /** Sets `id`. */
  id(id: string): Markup<Own> {
    return this.attr('id', id)
  }

  /** Sets `style`, from CSS text or an object. No unit is added to a number. */
  style(style: StyleValue): Markup<Own> {
    return this.attr('style', style as string)
  }

  /** Sets `href`. */
  href(url: UrlValue): Markup<Own> {
    return this.attr('href', url)
  }

  /** Sets `src`. */
  src(url: UrlValue): Markup<Own> {
    return this.attr('src', url)
  }

  /** Sets `alt`. */
  alt(text: string): Markup<Own> {
    return this.attr('alt', text)
  }

  /** Sets `type`. */
  type(type: string): Markup<Own> {
    return this.attr('type', type)
  }

  /** Sets `name`. */
  name(name: string): Markup<Own> {
    return this.attr('name', name)
  }

  /** Sets `value`. */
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
      'A link() has no text until it is rendered. Pass it directly to an attribute or to redirect(). To add an anchor, use .hash(name).',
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
 *
 * Without `raw`, text is escaped to fit its place:
 *
 * | Place | Rule |
 * |---|---|
 * | A child or an attribute | The browser reads back the same text, except for NUL, which HTML cannot hold. |
 * | `href`, `src`, `action`, `hx-get` and the like | An unsafe URL becomes `about:invalid#blocked`. |
 * | `srcdoc` | A string is shown as text. |
 * | A value in a `style` object | It cannot leave its declaration, but it can be a `url()`. |
 * | `<script type="application/json">` | The JSON keeps its meaning, and cannot end the element. |
 * | `<script>` | Insert values with `js`. A string beside other children is an error. |
 * | `onclick` and the like | A string is an error. Use `x-on:click`. |
 * | The name of a tag or an attribute | An invalid name is an error. |
 *
 * A URL is safe if it is relative, is a `data:` image, or has the scheme `http`, `https`, `mailto`, `tel` or `sms`.
 *
 * @example
 * ```tsx
 * import { raw } from 'kingpost/html'
 *
 * export const Article = ({ safeHtml }: { safeHtml: string }) => <article class="prose">{raw(safeHtml)}</article>
 * ```
 */
export function raw(text: string): Raw {
  if (typeof text !== 'string') throw new TypeError(`raw() needs a string, not ${typeof text}.`)
  return new Raw(text)
}

/** Renders its children without a wrapper element. In JSX, write `<>...</>`. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}
