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

/** The JSDoc of a declaration. It is read from the syntax tree, which costs no request to the checker. */
export function docsOf(node: Node | undefined): Documented {
  if (!node) return {}

  const comment = getJSDocCommentsAndTags(node).findLast((each) => each.kind === SyntaxKind.JSDoc) as JSDoc | undefined
  const description = clean(getTextOfJSDocComment(comment?.comment))
  const tag = getJSDocTags(node).find(({ tagName }) => tagName.text === 'deprecated')
  const deprecated = tag && (clean(getTextOfJSDocComment(tag.comment)) || true)
  return { ...(description && { description }), ...(deprecated && { deprecated }) }
}

export function docsOfSymbol(symbol: CheckerSymbol | undefined): Documented {
  return docsOf(symbol?.declarations[0]?.resolve())
}

/** A function written inside `query(...)` is described by the comment on whatever holds the call. */
export function docsOfFunction(node: Node | undefined): Documented {
  let holder = node
  while (holder?.parent?.kind === SyntaxKind.CallExpression) holder = holder.parent
  return holder === node ? docsOf(node) : { ...docsOf(holder?.parent), ...docsOf(node) }
}

export function descriptionOfParameter(node: ParameterDeclaration): string | undefined {
  const tagged = getJSDocParameterTags(node).map((tag) => getTextOfJSDocComment(tag.comment))[0]
  return clean(tagged)?.replace(/^- /, '') || docsOf(node).description
}

export function hasTag(node: Node, ...names: string[]): boolean {
  return getJSDocTags(node).some(({ tagName }) => names.includes(tagName.text))
}

function clean(text: string | undefined): string | undefined {
  return text?.replaceAll('\r\n', '\n').trim()
}
