import { blockedUrl, isSafeUrl, urlAttributePattern } from '../browser/urls.ts'
import type { ClassValue } from './attribute-types.ts'
import { joinClasses } from './classes.ts'
import { escapeHtml, escapeStyleValue } from './escape.ts'
import { Code, Deferred, Raw } from './node.ts'
import type { Writer } from './writer.ts'

/** How to render an attribute. A rule depends only on the attribute's name, so rules are cached. */
export interface AttributeRule {
  name: string
  /** The text before the value: ` name="`. */
  start: string
  /**
   * A `text` attribute needs only escaping. A `special` attribute also has a sanitizer or needs a script. A `directive`
   * is a prop whose name starts with `~`, and is not rendered as an attribute.
   */
  kind: 'text' | 'class' | 'directive' | 'special'
  /** Sanitizes a string before it is HTML-escaped. For example, it blocks a `javascript:` URL. */
  sanitize: ((text: string, tag: string, writer: Writer) => string) | undefined
  /** Whether booleans are rendered as "true" and "false", because a missing attribute has another meaning. */
  stringifiesBooleans: boolean
  /** The names of the browser scripts that handle the attribute. */
  scripts: string[] | undefined
}

const booleanAsTextNames =
  /^(aria-|(data-)?hx-(boost|push-url|replace-url|validate)|(contenteditable|draggable|spellcheck|writingsuggestions|value)$|x-(show|if|text|bind:)|:)/
/** The attributes that may run code from the `js` template, but must never run a plain string. */
const codeNames = /^(on|(data-)?hx-(confirm|vals|headers))/i
const reactAlternatives = new Map([
  ['className', 'class'],
  ['htmlFor', 'for'],
  ['defaultValue', 'value'],
  ['defaultChecked', 'checked'],
  ['dangerouslySetInnerHTML', 'a raw() child'],
])

const ruleCache = new Map<string, AttributeRule>()
const maxCachedRules = 2000

/** Returns the rule for an attribute. Throws if a parser could read the name as anything but a single attribute. */
export function getAttributeRule(name: string): AttributeRule {
  let rule = ruleCache.get(name)
  if (rule) return rule

  rule = createRule(name)
  if (ruleCache.size < maxCachedRules) ruleCache.set(name, rule)
  return rule
}

function createRule(name: string): AttributeRule {
  if (!/^[a-z_:@~][\w:.@-]*$/i.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a valid attribute name.`)
  if (reactAlternatives.has(name))
    throw new TypeError(`There is no attribute ${name}. Use ${reactAlternatives.get(name)}.`)

  const lower = name.toLowerCase()
  const sanitize = findSanitizer(lower)
  const scripts = findScripts(lower)
  const kind = getKind(lower, sanitize !== undefined || scripts !== undefined)
  return { name, start: ` ${name}="`, kind, sanitize, stringifiesBooleans: booleanAsTextNames.test(lower), scripts }
}

function findScripts(name: string): string[] | undefined {
  if (/^(x-|@|:)/.test(name)) return ['alpine']
  // These attributes add history entries for which Back swaps the page, so the browser cannot restore its controls.
  if (/^(data-)?hx-(boost|push-url)/.test(name)) return ['actions', 'page-memory']
  return /^(data-)?hx-/.test(name) ? ['actions'] : undefined
}

function getKind(name: string, isSpecial: boolean): AttributeRule['kind'] {
  if (name === 'class') return 'class'
  if (name[0] === '~') return 'directive'
  return isSpecial ? 'special' : 'text'
}

function findSanitizer(name: string): AttributeRule['sanitize'] {
  if (urlAttributePattern.test(name))
    return (url, tag) => (isSafeUrl(url, tag === 'img' || tag === 'link') ? url : blockedUrl)
  // `data` is a URL only on <object>. On a custom element it is ordinary text.
  if (name === 'data') return (url, tag) => (tag !== 'object' || isSafeUrl(url) ? url : blockedUrl)
  if (name === 'srcdoc') return escapeHtml
  if (/^on(?!line$|ly$|ce$|e$)[a-z]+$/.test(name)) return () => rejectEventHandler(name)
  // htmx runs a value that starts with `js:` or `javascript:` as code. A leading space prevents that.
  if (/^(data-)?hx-(confirm|vals|headers)/.test(name)) return (text) => text.replace(/^(js|javascript):/, ' $&')
  if (/^(to|from|by|values)$/.test(name)) return sanitizeAnimationValue
  if (/^(x-transition:|(x-bind)?:class$)/.test(name)) return recordAlpineClasses
  return undefined
}

function rejectEventHandler(name: string): never {
  throw new TypeError(`A string in ${name} would run as code. Use x-on:${name.slice(2)}, or call().`)
}

function rejectHtmlValue(): never {
  throw new TypeError(
    'A value in x-html would become HTML, unescaped. Use x-text, or a raw() child for HTML that you trust.',
  )
}

/** An SVG animation can set a link's `href`, so its values are checked as URLs. */
function sanitizeAnimationValue(text: string, tag: string): string {
  return /^(animate|set)$/i.test(tag) && !text.split(';').every((each) => isSafeUrl(each)) ? blockedUrl : text
}

/** Records the classes that Alpine will add in the browser, because the stylesheet must already contain them. */
function recordAlpineClasses(text: string, _tag: string, writer: Writer): string {
  writer.recordClasses(text)
  for (const [, , quoted] of text.matchAll(/(['"`])((?:\\.|[^\\])*?)\1/g))
    writer.recordClasses(unescapeString(quoted as string))
  for (const [, key] of text.matchAll(/[{,]\s*(\w+)\s*:/g)) writer.recordClasses(key as string)
  return text
}

function unescapeString(source: string): string {
  return source.replace(
    /\\(?:u([\da-f]{4})|(.))/gi,
    (_, code, character) => character ?? String.fromCharCode(Number.parseInt(code, 16)),
  )
}

/** Returns the HTML of one attribute with a leading space, or an empty string if the attribute is omitted. */
export function renderAttribute(rule: AttributeRule, value: unknown, tag: string, writer: Writer): string {
  if (value === undefined || value === null || (value === false && !rule.stringifiesBooleans)) return ''
  if (rule.scripts) for (const script of rule.scripts) writer.requireScript(script)

  if (rule.kind === 'class')
    return writer.recordClasses(value instanceof Raw ? value.text : joinClasses(value as ClassValue))
  if (value === true && !rule.stringifiesBooleans)
    return rule.name === 'hx-swap-oob' ? `${rule.start}true"` : ` ${rule.name}`
  if (value instanceof Code && /^x-html/i.test(rule.name)) rejectHtmlValue()
  if (value instanceof Raw || (value instanceof Code && codeNames.test(rule.name)))
    return `${rule.start}${escapeHtml(value.text)}"`

  const text = stringifyValue(value, rule.name, tag, writer)
  if (text === '' && rule.name === 'style') return ''
  return `${rule.start}${escapeHtml(rule.sanitize ? rule.sanitize(text, tag, writer) : text)}"`
}

function stringifyValue(value: unknown, name: string, tag: string, writer: Writer): string {
  if (typeof value === 'string') return value
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (value instanceof Deferred) return value['~resolve'](writer)
  if (value instanceof Code || value instanceof URL) return value.toString()
  if (value instanceof Date) return value.toJSON() ?? rejectInvalidDate(name, tag)
  if (name === 'style' && typeof value === 'object') return stringifyStyle(value as object)

  const kind = `${typeof value === 'object' ? 'an' : 'a'} ${typeof value}`
  throw new TypeError(`The attribute ${name} of <${tag}> is ${kind}. ${suggestFix(value, name)}`)
}

function suggestFix(value: unknown, name: string): string {
  if ('~call' in Object(value))
    return 'A call() cannot be the value of an attribute. Spread it on the element: {...call(fn)}.'
  if ('~target' in Object(value)) return 'Spread a target on its element, or use its id.'
  if (typeof value !== 'function') return 'Give it text, a number or a boolean; for Alpine, use js`${value}`.'

  if (name === 'action') return 'To call a function from a form, use <Form action={fn}> from kingpost/html.'
  if (name === 'href') return "For a page's URL, use link(page)."
  return 'A function cannot run in the browser. Use {...call(fn)} or x-on.'
}

function rejectInvalidDate(name: string, tag: string): never {
  throw new TypeError(`The attribute ${name} of <${tag}> is an invalid Date. Check the text that it was made from.`)
}

function stringifyStyle(style: object): string {
  const declarations = Object.entries(style).flatMap(([key, value]) => {
    if (value === undefined || value === null || value === false || value === '') return []
    if (!/^[\w-]+$/.test(key)) throw new TypeError(`${JSON.stringify(key)} is not the name of a CSS property.`)

    const property = key.startsWith('--') ? key : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
    return `${property}:${escapeStyleValue(String(value))}`
  })
  return declarations.join(';')
}
