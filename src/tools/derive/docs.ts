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
  if (!node) return {}

  const comment = getJSDocCommentsAndTags(node).findLast((each) => each.kind === SyntaxKind.JSDoc) as JSDoc | undefined
  const description = normalizeText(getTextOfJSDocComment(comment?.comment))
  const tag = getJSDocTags(node).find(({ tagName }) => tagName.text === 'deprecated')
  const deprecated = tag && (normalizeText(getTextOfJSDocComment(tag.comment)) || true)
  return { ...(description && { description }), ...(deprecated && { deprecated }) }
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

export function readParameterDescription(node: ParameterDeclaration): string | undefined {
  const tagged = getJSDocParameterTags(node).map((tag) => getTextOfJSDocComment(tag.comment))[0]
  return normalizeText(tagged)?.replace(/^- /, '') || readDocs(node).description
}

export function hasTag(node: Node, ...names: string[]): boolean {
  return getJSDocTags(node).some(({ tagName }) => names.includes(tagName.text))
}

function normalizeText(text: string | undefined): string | undefined {
  return text?.replaceAll('\r\n', '\n').trim()
}
