import type { Elements } from './web/html/attribute-types.ts'
import { type Component, Markup, type Props } from './web/html/node.ts'

export { Fragment } from './web/html/node.ts'
export { jsx as jsxs, jsx as jsxDEV }

/** What a compiler turns JSX into. */
export function jsx(tag: string | Component<never>, props: Props, key?: unknown): Markup {
  // Compilers take `key` out of the props for React's sake. Here it is a prop like any other.
  return new Markup(tag, key === undefined || typeof tag === 'string' ? props : { ...props, key })
}

export declare namespace JSX {
  type Element = Markup
  type ElementType = keyof IntrinsicElements | Component<never>
  interface ElementChildrenAttribute {
    children: unknown
  }
  interface IntrinsicElements extends Elements {}
}
