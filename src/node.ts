export type { LoadedApp } from './adapters/server.ts'
export { CallError } from './client/call-error.ts'
export { loadApp } from './tools/load/load-app.ts'
export { loadPlugins } from './tools/load/load-plugins.ts'
