import { LineChart } from 'kingpost/ui'

// A null is a gap.
const data = [4, 5, 9, 13, 17, null, 23, 22, 19, 14].map(
  (high, month) => ({
    day: new Date(Date.UTC(2025, month)),
    high,
    low: high && Math.round(high * 0.7 - 6),
  }),
)

export function LineChartDemo() {
  return (
    <LineChart
      label="Temperature"
      data={data}
      x="day"
      series={{ high: 'High', low: 'Low' }}
      format={(degrees) => `${degrees}°`}
    />
  )
}
