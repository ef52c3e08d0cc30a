import { getAttributeRule, renderAttribute } from './attributes.ts'
import { renderCodeContent } from './code-elements.ts'
import { escapeHtml } from './escape.ts'
import { type Child, Code, type Directive, Dynamic, Markup, type Props, Raw } from './node.ts'
import type { Positioned, Rendering } from './rendering.ts'
import { getTagRule, type TagRule } from './tag-rules.ts'
import { createInvalidChildError } from './unfit-child.ts'

/** What holds for everything inside a node. */
export interface RenderScope {
  /** Inside SVG or MathML. */
  isForeign: boolean
  /** `among` is directly inside a `<head>` that is being collected, and `inside` is within one of its elements. */
  head: 'among' | 'inside' | undefined
  /** How many layouts are around it. */
  depth: number
  /** What a component hands down to those inside it, such as a form to its fields. */
  [key: symbol]: unknown
}

const rootScope: RenderScope = { isForeign: false, head: undefined, depth: 0 }

/** Renders a tree. It makes a promise only if a part of the tree is async, and such parts run side by side. */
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

/** Writes one stretch of a tree, up to the parts that must be waited for. Each of those gets a writer of its own. */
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

  /** Notes some classes for the sheet, and gives their attribute. */
  classAttribute(classes: string): string {
    let attribute = this.rendering.classes.get(classes)
    if (attribute === undefined) {
      attribute = classes === '' ? '' : [' class="', escapeHtml(classes), '"'].join('')
      this.rendering.classes.set(classes, attribute)
    }
    return attribute
  }

  /** Has the page load one of Kingpost's scripts. */
  need(script: string): void {
    this.rendering.scripts.add(script)
  }

  /** The attributes of an element, or nothing if it has a directive, which must be applied first. */
  renderAttributes(props: Props, tag: string): string | undefined {
    let html = ''

    for (const name in props) {
      if (name === 'children') continue
      const value = props[name]
      if (name === 'class' && typeof value === 'string') {
        html += this.classAttribute(value)
        continue
      }

      const rule = getAttributeRule(name)
      if (typeof value === 'string' && rule.kind === 'text') html += `${rule.start}${escapeHtml(value)}"`
      else if (typeof value === 'number' && rule.kind === 'text') html += `${rule.start}${value}"`
      else if (rule.kind !== 'directive') html += renderAttribute(rule, value, tag, this)
      else if (value) return undefined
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

    const attributes = this.renderAttributes(props, rule.name)

    if (attributes === undefined) this.write(applyDirective(markup, this))
    else if (rule.kind !== 'plain' || this.scope.head === 'among') this.#writeSpecial(markup, rule, attributes)
    else {
      this.#html += attributes === '' ? rule.bare : `${rule.start}${attributes}>`
      this.write(props.children)
      this.#html += rule.end
    }
  }

  /** Most elements have classes and nothing else, and the same classes as many others. */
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
      // V8 keeps `a + b` as two pieces and walks them at every use, but a joined list is one.
      cached = { rule, html: [rule.start, this.classAttribute(classes), '>'].join('') }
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

  /** A parser drops a line break that comes first, so one that belongs to the text needs another before it. */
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

    for (const [, , classes] of child.text.matchAll(/\sclass=(["'])(.*?)\1/g)) this.classAttribute(classes as string)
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

    // A later sibling may throw, and then nothing would ever wait for this one.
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

/** A `media` makes another key, so that a page can have a `theme-color` for each scheme. */
function getHeadKey(tag: string, props: Props): string | undefined {
  if (tag === 'title' || tag === 'base') return tag
  if (tag === 'link') return props.rel === 'canonical' ? 'canonical' : undefined
  if (tag !== 'meta') return undefined
  if (props.charset) return 'charset'

  const name = props.name ?? props.property ?? props['http-equiv']
  return name === undefined ? undefined : `meta ${name}${props.media ? ` ${props.media}` : ''}`
}
