export type { ChartProps } from './ui/charts/chart-types.ts'
export { AreaChart, BarChart, LineChart, Sparkline } from './ui/charts/charts.ts'
