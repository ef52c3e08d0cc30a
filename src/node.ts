export { CallError } from './client/call-error.ts'
export { type LoadOptions, loadApp } from './load/load-app.ts'
export { loadPlugins } from './load/load-plugins.ts'
export type { FunctionInfo, LoadedApp } from './runtimes/server.ts'
