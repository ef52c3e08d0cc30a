export { type MetricsOptions, metrics } from './plugins/metrics.ts'
export { tracing } from './plugins/tracing.ts'
