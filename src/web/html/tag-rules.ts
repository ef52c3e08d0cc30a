/** How to render an element. A rule depends only on the tag name, so rules are cached. */
export interface TagRule {
  /** The tag name in lower case. */
  name: string
  /** The start tag before its attributes: `<td`. */
  start: string
  /** The start tag without attributes: `<td>`. */
  bare: string
  end: string
  kind: TagKind
}

/**
 * The elements that need special handling:
 * - `void` has no children and no end tag.
 * - `verbatim` loses a leading line break when it is parsed.
 * - `code` contains JavaScript or CSS, not markup.
 * - `foreign` starts SVG or MathML content, and `native` returns from there to HTML.
 * - `frame` is `<html>`, `<head>` or `<body>`.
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

/** Returns the rule for a tag. Throws if a parser could read the name as anything but a single tag. */
export function getTagRule(tag: string): TagRule {
  let rule = ruleCache.get(tag)
  if (rule) return rule

  rule = createRule(tag)
  if (ruleCache.size < maxCachedRules) ruleCache.set(tag, rule)
  return rule
}

function createRule(tag: string): TagRule {
  // <plaintext> is rejected because no end tag can close it.
  if (typeof tag !== 'string' || !/^(?!plaintext$)[a-z][\w.:-]*$/i.test(tag)) {
    throw new TypeError(`${JSON.stringify(tag)} is neither a valid tag name nor a component.`)
  }

  const name = tag.toLowerCase()
  const kind = tagsByKind.find(([, names]) => names.split(' ').includes(name))?.[0] ?? 'plain'
  return { name, start: `<${tag}`, bare: `<${tag}>`, end: `</${tag}>`, kind }
}
