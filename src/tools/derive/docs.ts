import {
  getJSDocCommentsAndTags,
  getJSDocParameterTags,
  getJSDocTags,
  getTextOfJSDocComment,
  type JSDoc,
  type Node,
  type ParameterDeclaration,
  SyntaxKind,
} from 'typescript/ast'
import type { Symbol as CheckerSymbol } from 'typescript/sync'
import type { Documented } from '../../contract/shape.ts'

/** Returns the JSDoc of a declaration. The syntax tree has the JSDoc, so the checker is not called. */
export function readDocs(node: Node | undefined): Documented {
  const found = node ? getJSDocCommentsAndTags(node) : []
  if (!node || found.length === 0) return {}

  const comment = found.findLast((each) => each.kind === SyntaxKind.JSDoc) as JSDoc | undefined
  const description = normalizeText(getTextOfJSDocComment(comment?.comment))
  const tags = getJSDocTags(node)
  const readTag = (...names: string[]): string | undefined => {
    const tag = tags.find(({ tagName }) => names.includes(tagName.text))
    return tag && (normalizeText(getTextOfJSDocComment(tag.comment)) ?? '')
  }

  const reason = readTag('deprecated')
  const example = extractValue(readTag('example'))
  const defaultValue = extractValue(readTag('default', 'defaultValue'))
  return {
    ...(description && { description }),
    ...(reason !== undefined && { deprecated: reason || true }),
    ...(example && { example }),
    ...(defaultValue && { default: defaultValue }),
  }
}

/** Returns the value in a tag, without Markdown's backticks. Sample code is no value, and stays out of the contract. */
function extractValue(text: string | undefined): string | undefined {
  const value = text?.replace(/^(?:```\w*\n|`)(.*?)`+$/s, '$1').trim()
  return value && (/^[[{"']/.test(value) || !/\n|[\w$]\(/.test(value)) ? value : undefined
}

export function readSymbolDocs(symbol: CheckerSymbol | undefined): Documented {
  return readDocs(symbol?.declarations[0]?.resolve())
}

/** Returns the JSDoc of a function. For a function inside `query(...)`, the JSDoc above the call counts too. */
export function readFunctionDocs(node: Node | undefined): Documented {
  let outermost = node
  while (outermost?.parent?.kind === SyntaxKind.CallExpression) outermost = outermost.parent
  return outermost === node ? readDocs(node) : { ...readDocs(outermost?.parent), ...readDocs(node) }
}

/** Returns the JSDoc of a parameter, from its `@param [name=default]` tag and from a comment just before it. */
export function readParameterDocs(node: ParameterDeclaration): Omit<Documented, 'deprecated'> {
  const { deprecated: _, ...own } = readDocs(node)
  const [tag] = getJSDocParameterTags(node)
  if (!tag) return own

  const description = normalizeText(getTextOfJSDocComment(tag.comment))?.replace(/^- /, '')
  // The syntax tree has no node for the default.
  const source = tag.isBracketed ? node.getSourceFile().text.slice(tag.name.end, tag.end) : ''
  const defaultValue = extractValue(/^\s*=(.*?)\](?=\s|$)/.exec(source)?.[1])
  return { ...own, ...(description && { description }), ...(defaultValue && { default: defaultValue }) }
}

export function hasTag(node: Node, ...names: string[]): boolean {
  return getJSDocTags(node).some(({ tagName }) => names.includes(tagName.text))
}

function normalizeText(text: string | undefined): string | undefined {
  return text?.replaceAll('\r\n', '\n').trim()
}
