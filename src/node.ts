// The `kingpost/node` entry point: loads an app from its source, for use in your own server, script or test.

export type { LoadedApp } from './adapters/loaded-app.ts'
export { createVisitor } from './adapters/visitor/visitor.ts'
export { CallError } from './client/call-error.ts'
export { loadApp } from './tools/load/load-app.ts'
export { loadPlugins } from './tools/load/load-plugins.ts'
