// The HTML renderer. JSX and the tag functions build a tree of `Markup` (node.ts). `writeTree` walks the tree, calls
// the components, and returns escaped HTML. Along the way it collects classes, scripts and `<head>` entries in a
// `Rendering` (rendering.ts). The caller then uses them to build the document around the HTML (document.ts).

import { getAttributeRule, renderAttribute } from './attributes.ts'
import { renderCodeContent } from './code-elements.ts'
import { escapeHtml } from './escape.ts'
import { createInvalidChildError } from './invalid-child.ts'
import { type Child, Code, type Directive, Dynamic, Markup, type Props, Raw } from './node.ts'
import type { Positioned, Rendering } from './rendering.ts'
import { getTagRule, type TagRule } from './tag-rules.ts'

/** State that a node passes down to all of its descendants. */
export interface RenderScope {
  /** Whether the node is inside SVG or MathML. */
  isForeign: boolean
  /** `among` for a direct child of a collected `<head>`, and `inside` within such a child. */
  head: 'among' | 'inside' | undefined
  /** The number of layouts around the node. */
  depth: number
  /** Context that a component provides to its descendants, such as a form's state for its fields. */
  [key: symbol]: unknown
}

const rootScope: RenderScope = { isForeign: false, head: undefined, depth: 0 }

/** Renders a tree to HTML. Returns a promise only if the tree has async children, which run concurrently. */
export function writeTree(
  child: unknown,
  rendering: Rendering,
  scope: RenderScope = rootScope,
  position = '',
): string | Promise<string> {
  const writer = new Writer(rendering, scope, position)
  writer.write(child)
  return writer.finish()
}

/** Renders the synchronous part of a tree. Each async child gets its own writer, and `finish` joins the results. */
export class Writer {
  readonly rendering: Rendering
  scope: RenderScope
  #html = ''
  #parts: (string | Promise<string>)[] | undefined
  readonly #position: string
  #positionCount = 0
  #startTags: Map<string, { rule: TagRule; html: string }> | undefined

  constructor(rendering: Rendering, scope: RenderScope = rootScope, position = '') {
    this.rendering = rendering
    this.scope = scope
    this.#position = position
  }

  write(child: unknown): void {
    if (typeof child === 'string') this.#html += escapeHtml(child)
    else if (child instanceof Markup) this.#writeMarkup(child)
    else if (Array.isArray(child)) for (let index = 0; index < child.length; index++) this.write(child[index])
    else if (typeof child === 'number' || typeof child === 'bigint') this.#html += child
    else if (child !== null && child !== undefined && typeof child !== 'boolean') this.#writeOther(child)
  }

  /** Writes a child with a changed scope, and then restores the scope. */
  writeWithin(changes: Partial<RenderScope>, child: unknown): undefined {
    const outer = this.scope
    this.scope = { ...outer, ...changes }
    this.write(child)
    this.scope = outer
  }

  finish(): string | Promise<string> {
    const html = this.#html
    return this.#parts ? Promise.all(this.#parts).then((parts) => parts.join('') + html) : html
  }

  /** Records classes for the stylesheet, and returns their `class` attribute. */
  recordClasses(classes: string): string {
    let attribute = this.rendering.classes.get(classes)
    if (attribute === undefined) {
      attribute = classes === '' ? '' : [' class="', escapeHtml(classes), '"'].join('')
      this.rendering.classes.set(classes, attribute)
    }
    return attribute
  }

  /** Makes the page load one of Kingpost's browser scripts. */
  requireScript(script: string): void {
    this.rendering.scripts.add(script)
  }

  /**
   * Returns the attributes as HTML, or undefined if the props have a directive, which must be applied first. With
   * `element`, a directive may render its attributes itself.
   */
  renderAttributes(props: Props, tag: string, element?: Markup): string | undefined {
    let html = ''

    for (const name in props) {
      if (name === 'children') continue
      const value = props[name]
      if (name === 'class' && typeof value === 'string') {
        html += this.recordClasses(value)
        continue
      }

      const rule = getAttributeRule(name)
      if (typeof value === 'string' && rule.kind === 'text') html += `${rule.start}${escapeHtml(value)}"`
      else if (typeof value === 'number' && rule.kind === 'text') html += `${rule.start}${value}"`
      else if (rule.kind !== 'directive') html += renderAttribute(rule, value, tag, this)
      else if (value) {
        const added = element && (value as Directive)['~renderAttributes']?.(element, this)
        if (added === undefined) return undefined
        html += added
      }
    }
    return html
  }

  #writeMarkup(markup: Markup): void {
    const { tag, props } = markup

    if (typeof tag === 'function') {
      this.write(tag(props as never, this.rendering.context as never))
      return
    }

    const rule = getTagRule(tag)
    if (rule.kind === 'plain' && this.scope.head !== 'among' && this.#writeSimple(rule, props)) return

    // The other elements may be collected or rebuilt from their props, so their directives must change the props.
    const isInPlace = (rule.kind === 'plain' || rule.name === 'input') && this.scope.head !== 'among'
    const attributes = this.renderAttributes(props, rule.name, isInPlace ? markup : undefined)

    if (attributes === undefined) this.write(applyDirective(markup, this))
    else if (rule.kind !== 'plain' || this.scope.head === 'among') this.#writeSpecial(markup, rule, attributes)
    else {
      this.#html += attributes === '' ? rule.bare : `${rule.start}${attributes}>`
      this.write(props.children)
      this.#html += rule.end
    }
  }

  /**
   * The fast path for the common element that has only classes and children. Such elements often repeat the same
   * classes, so their start tags are cached. Returns false, and writes nothing, for any other element.
   */
  #writeSimple(rule: TagRule, props: Props): boolean {
    let children: unknown
    let classes = ''

    for (const name in props) {
      const value = props[name]
      if (name === 'children') children = value
      else if (name === 'class' && typeof value === 'string') classes = value
      else return false
    }

    this.#html += classes === '' ? rule.bare : this.#getStartTag(rule, classes)
    this.write(children)
    this.#html += rule.end
    return true
  }

  #getStartTag(rule: TagRule, classes: string): string {
    this.#startTags ??= new Map()
    let cached = this.#startTags.get(classes)
    if (cached?.rule !== rule) {
      // V8 stores `a + b` as two linked pieces and walks them on every use, while `join` returns one flat string.
      cached = { rule, html: [rule.start, this.recordClasses(classes), '>'].join('') }
      this.#startTags.set(classes, cached)
    }
    return cached.html
  }

  #writeSpecial(markup: Markup, rule: TagRule, attributes: string): void {
    const { kind, name } = rule
    const { props } = markup
    const { isForeign, head } = this.scope

    if (this.rendering.collectsHead && !isForeign && head !== 'inside') {
      if (kind === 'frame') return void this.#collectDocumentElement(name, props)
      if (head === 'among' || kind === 'title' || (name === 'meta' && !props.itemprop))
        return void this.#collectHead(markup, getHeadKey(name, props))
    }
    if (name === 'textarea' && props.value !== undefined && props.value !== null) {
      return void this.write(new Markup(name, { ...props, value: undefined, children: props.value }))
    }

    const { nonce } = this.rendering
    const takesNonce = nonce !== undefined && props.nonce === undefined && (kind === 'code' || name === 'link')
    this.#html += `${rule.start}${attributes}${takesNonce ? ` nonce="${nonce}"` : ''}>`

    if (kind === 'void') {
      if ((props.children ?? false) !== false)
        throw new TypeError(`<${name}> cannot have children. Put them beside it.`)
      return
    }

    if (kind === 'code') this.#html += renderCodeContent(name, props, isForeign)
    else if (kind === 'verbatim') this.#writeVerbatim(props.children)
    else if (kind === 'foreign' || kind === 'native')
      this.writeWithin({ isForeign: kind === 'foreign' }, props.children)
    else this.write(props.children)
    this.#html += rule.end
  }

  /** An HTML parser drops a leading line break in these elements, so content that starts with one gets a second. */
  #writeVerbatim(children: unknown): void {
    const keepLeadingNewline = (html: string): string => (html[0] === '\n' ? `\n${html}` : html)
    const html = writeTree(children, this.rendering, this.scope, this.#takePosition())
    this.#append(typeof html === 'string' ? keepLeadingNewline(html) : html.then(keepLeadingNewline))
  }

  #writeOther(child: object): void {
    if (child instanceof Raw) this.#writeRaw(child)
    else if (child instanceof Dynamic) this.write(child['~write'](this))
    else if (child instanceof Code) this.write(child.text)
    else if (typeof (child as Promise<Child>).then === 'function') this.#writeAsync(child as Promise<Child>)
    else if (Symbol.iterator in Object(child)) for (const each of child as Iterable<Child>) this.write(each)
    else throw createInvalidChildError(child)
  }

  #writeRaw(child: Raw): void {
    if (this.scope.head === 'among') return void this.#collectHead(child, undefined)

    for (const [, , classes] of child.text.matchAll(/\sclass=(["'])(.*?)\1/g)) this.recordClasses(classes as string)
    this.#html += child.text
  }

  #writeAsync(pending: Promise<Child>): void {
    const { rendering, scope } = this
    const position = this.#takePosition()
    this.#append(Promise.resolve(pending).then((child) => writeTree(child, rendering, scope, position)))
  }

  #append(html: string | Promise<string>): void {
    if (typeof html === 'string') {
      this.#html += html
      return
    }

    // If a later sibling throws, nothing awaits this promise, and its rejection would be unhandled.
    html.catch(() => {})
    this.#parts ??= []
    this.#parts.push(this.#html, html)
    this.#html = ''
  }

  #collectDocumentElement(tag: string, { children, ...props }: Props): void {
    if (tag !== 'head') this.rendering.documentElements.push(this.#addPosition({ tag, props }))
    this.writeWithin({ head: tag === 'head' ? 'among' : undefined }, children)
  }

  #collectHead(child: Child, key: string | undefined): void {
    const entry = this.#addPosition({ key, html: '' })
    const storeHtml = (html: string): string => {
      entry.value.html = html
      return ''
    }
    this.rendering.head.push(entry)

    const html = writeTree(child, this.rendering, { ...this.scope, head: 'inside' }, entry.position)
    this.#append(typeof html === 'string' ? storeHtml(html) : html.then(storeHtml))
  }

  #addPosition<Value>(value: Value): Positioned<Value> {
    return { depth: this.scope.depth, position: this.#takePosition(), value }
  }

  /**
   * Returns the next sort key. A nested writer's keys start with its parent's key, so all keys sort in source order.
   */
  #takePosition(): string {
    return this.#position + (this.#positionCount++).toString(36).padStart(5, '0')
  }
}

function applyDirective({ tag, props }: Markup, writer: Writer): Child {
  const name = Object.keys(props).find((key) => key[0] === '~' && props[key]) as string
  const { [name]: directive, ...rest } = props
  if (typeof (directive as Directive)['~apply'] !== 'function')
    throw new TypeError(`"${name}" is not a valid attribute name.`)
  return (directive as Directive)['~apply'](new Markup(tag, rest), writer)
}

/**
 * Returns the key by which duplicate `<head>` elements are found. `media` is part of the key, so that a page can have
 * one `theme-color` for each colour scheme.
 */
function getHeadKey(tag: string, props: Props): string | undefined {
  if (tag === 'title' || tag === 'base') return tag
  if (tag === 'link') return props.rel === 'canonical' ? 'canonical' : undefined
  if (tag !== 'meta') return undefined
  if (props.charset) return 'charset'

  const name = props.name ?? props.property ?? props['http-equiv']
  return name === undefined ? undefined : `meta ${name}${props.media ? ` ${props.media}` : ''}`
}
