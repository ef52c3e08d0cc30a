import fc from 'fast-check'
import { render } from 'kingpost/html'
import { parseFragment } from 'parse5'

const pieces = [
  ...'<>&"\'`\\/=;:{}()[]$*#- \t\n\r\f\b\u2028\u00a0é😀',
  ...['\r\n', '&amp;', '&#60', '&lt', '<!--', '-->', '<![CDATA[', ']]>', '${', '/*', '*/', '\\u0041', ' in ', ' of '],
  ...['script', 'style', 'title', 'textarea', 'pre', 'svg', 'noscript'].flatMap((tag) => [`<${tag}>`, `</${tag}>`]),
  ...['</SCRIPT ', '<img src=x>', '<head>', '<hx-partial>', 'url(', 'a'],
]

/** Any text that HTML can hold, which is all but NUL, with much that means something to a parser. */
export const anyText = fc
  .array(fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: 'binary', maxLength: 3 })))
  .map((parts) => parts.join('').replaceAll('\0', ''))

export const holdsFor = (arbitrary, check) => fc.assert(fc.asyncProperty(arbitrary, check), { seed: 5, numRuns: 300 })

/** What a browser would make of the markup: text, or `[tag, attributes, ...children]`. */
export async function parsed(markup) {
  return parseFragment(await render(markup)).childNodes.map(simplify)
}

export function simplify(node) {
  if (node.nodeName === '#text') return node.value
  const attributes = Object.fromEntries((node.attrs ?? []).map(({ name, value }) => [name, value]))
  return [node.nodeName, attributes, ...((node.content ?? node).childNodes ?? []).map(simplify)]
}
