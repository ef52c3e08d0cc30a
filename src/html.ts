// The `kingpost/html` entry point: elements, forms, and the functions that connect a page to the server.

export type { FieldProps } from './web/forms/field-types.ts'
export { Form, type FormProps } from './web/forms/form.ts'
export { type Child, type Component, Fragment, type Markup, raw } from './web/html/node.ts'
export { render } from './web/html/render.ts'
export * from './web/html/tags.ts'
export { type ActionCall, call } from './web/pages/call.ts'
export { type Effect, emit, redirect, refresh, reload, toast } from './web/pages/effects.ts'
export { hx } from './web/pages/hx.ts'
export { link } from './web/pages/link.ts'
export { live } from './web/pages/live.ts'
export { navigation, toggleTheme } from './web/pages/page-controls.ts'
export { type Target, target } from './web/pages/target.ts'
