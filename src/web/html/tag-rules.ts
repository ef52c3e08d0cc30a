/** What is known of an element from its name alone. */
export interface TagRule {
  /** In lower case. */
  name: string
  /** `<td` */
  start: string
  /** `<td>` */
  bare: string
  end: string
  kind: TagKind
}

/**
 * `verbatim` drops a first line break, `code` holds no markup, `foreign` begins SVG or MathML, `native` returns from
 * it to HTML, and `frame` is part of the document itself.
 */
export type TagKind = 'plain' | 'void' | 'verbatim' | 'code' | 'foreign' | 'native' | 'frame' | 'title'

const tagsByKind: [TagKind, string][] = [
  ['void', 'area base br col embed hr img input link meta source track wbr'],
  ['verbatim', 'pre textarea listing'],
  ['code', 'script style'],
  ['foreign', 'svg math'],
  ['native', 'foreignobject'],
  ['frame', 'html head body'],
  ['title', 'title'],
]

const ruleCache = new Map<string, TagRule>()
const maxCachedRules = 1000

/** It throws for a name that could be read as anything but one tag. */
export function getTagRule(tag: string): TagRule {
  let rule = ruleCache.get(tag)
  if (rule) return rule

  // Nothing can end a <plaintext>.
  if (typeof tag !== 'string' || !/^(?!plaintext$)[a-z][\w.:-]*$/i.test(tag)) {
    throw new TypeError(`${JSON.stringify(tag)} is neither a valid tag name nor a component.`)
  }

  const name = tag.toLowerCase()
  const kind = tagsByKind.find(([, names]) => names.split(' ').includes(name))?.[0] ?? 'plain'
  rule = { name, start: `<${tag}`, bare: `<${tag}>`, end: `</${tag}>`, kind }
  if (ruleCache.size < maxCachedRules) ruleCache.set(tag, rule)
  return rule
}
