export { CallError } from './client/call-error.ts'
export { loadApp } from './load/load-app.ts'
export { loadPlugins } from './load/load-plugins.ts'
export type { LoadedApp } from './runtimes/server.ts'
