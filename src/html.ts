export { type Child, type Component, Fragment, type Markup, raw } from './html/node.ts'
export { render } from './html/render.ts'
export * from './html/tags.ts'
