// The `kingpost/plugins` entry point. The built-in plugins are in plugins/, and use only Kingpost's public API.
//
// `arri`, `forgeBridge`, `glutys` and `robin` speak other RPC protocols. Each adds routes that parse a request, pass
// the call to `request.invoke`, and write the outcome in the protocol's format. Their shared code is in
// plugins/protocols/. `metrics` and `tracing` observe calls through hooks. `mermaid` and `sortable` add Alpine
// directives to pages. `mcp` serves functions as tools for models.

export { arri } from './plugins/arri/plugin.ts'
export { forgeBridge } from './plugins/forge-bridge/plugin.ts'
export { glutys } from './plugins/glutys.ts'
export { mcp } from './plugins/mcp/plugin.ts'
export { Mermaid, mermaid } from './plugins/mermaid.ts'
export { metrics } from './plugins/metrics.ts'
export { robin } from './plugins/robin.ts'
export { sortable } from './plugins/sortable.ts'
export { tracing } from './plugins/tracing.ts'
