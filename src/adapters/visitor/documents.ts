import { type DefaultTreeAdapterTypes, parse } from 'parse5'

export type Element = DefaultTreeAdapterTypes.Element
type Node = DefaultTreeAdapterTypes.Node

const unreadTags = ['head', 'script', 'style', 'select', 'textarea']
const inlineTags = /^(a|abbr|b|code|em|i|mark|output|s|small|span|strong|sub|sup|time|u)$/

export function parsePage(html: string): Node {
  return parse(html, { scriptingEnabled: false })
}

export function readPage(html: string): { text: string; errors: Record<string, string> } {
  const page = parsePage(html)
  const errors = listElements(page).flatMap((element) => {
    const [name, text] = [getAttribute(element, 'data-error'), readText(element)]
    return name !== undefined && text !== '' ? [[name, text]] : []
  })
  return { text: readText(page), errors: Object.fromEntries(errors) }
}

/** Lists the elements inside a node, in document order. The content of a `<template>` is not among them. */
export function listElements(node: Node): Element[] {
  const children = 'childNodes' in node ? node.childNodes : []
  return children.flatMap((child) => ('tagName' in child ? [child, ...listElements(child)] : []))
}

export function listAncestors({ parentNode }: Element): Element[] {
  return parentNode && 'tagName' in parentNode ? [parentNode, ...listAncestors(parentNode)] : []
}

export function getAttribute({ attrs }: Element, name: string): string | undefined {
  return attrs.find((attribute) => attribute.name === name)?.value
}

export function hasAttribute(element: Element, name: string): boolean {
  return getAttribute(element, name) !== undefined
}

/** Returns the text that a reader sees in a node, with single spaces. */
export function readText(node: Node): string {
  return collectText(node).replace(/\s+/g, ' ').trim()
}

function collectText(node: Node): string {
  if ('value' in node) return node.value
  if (!('childNodes' in node)) return ''
  if ('tagName' in node && (unreadTags.includes(node.tagName) || hasAttribute(node, 'hidden'))) return ''

  const text = node.childNodes.map(collectText).join('')
  return inlineTags.test(node.nodeName) ? text : ` ${text} `
}
