export { Mermaid, mermaid } from './plugins/mermaid.ts'
export { type MetricsOptions, metrics } from './plugins/metrics.ts'
export { sortable } from './plugins/sortable.ts'
export { tracing } from './plugins/tracing.ts'
