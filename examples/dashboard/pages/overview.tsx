import type { Child } from 'kingpost/html'
import { Alert, AreaChart, Card, LineChart, Sparkline } from 'kingpost/ui'
import { type Point, period, recentTime, shownTime, state } from '../collector.ts'
import { amount, duration, percentage, timeOfDay } from './figures.ts'
import { Alerts, Diagram, Targets } from './health.tsx'

const threeCards = 'grid gap-4 md:grid-cols-2 md:max-xl:*:first:col-span-2 xl:grid-cols-3'

export function Overview(): Child {
  const { time, points } = state
  const lastMinutes = { data: points, x: 'time', range: [new Date(time.getTime() - shownTime), time] } as const

  return (
    <>
      <Banner />
      <section class="grid grid-cols-2 gap-4 lg:grid-cols-4" aria-label={`The last ${recentTime / 1000} seconds`}>
        <Figure title="Success rate" field="success" write={percentage} />
        <Figure title="Calls a second" field="rate" write={amount} />
        <Figure title="Latency, p50" field="p50" write={duration} />
        <Figure title="Latency, p99" field="p99" write={duration} />
      </section>

      <div class={threeCards}>
        <Card title="Success rate" description="All targets, last five minutes">
          <LineChart
            label="Success rate"
            {...lastMinutes}
            series={{ success: 'Succeeded' }}
            format={percentage}
            min={95}
            max={100}
            legend
          />
        </Card>
        <Card title="Calls a second" description="All targets, last five minutes">
          <AreaChart label="Calls a second" {...lastMinutes} series={{ rate: 'Calls' }} format={amount} legend />
        </Card>
        <Card title="Latency" description="Estimated from the targets' histograms">
          <LineChart label="Latency" {...lastMinutes} series={{ p50: 'p50', p99: 'p99' }} format={duration} />
        </Card>
      </div>

      <div class={threeCards}>
        <Targets />
        <Alerts />
        <Diagram />
      </div>
    </>
  )
}

function Banner(): Child {
  const { targets, alerts, time } = state
  const down = targets.filter(({ error }) => error).length
  const warning = alerts.find(({ until }) => !until)

  const [variant, title] =
    targets.length === 0
      ? (['info', 'Waiting for the first scrape'] as const)
      : down > 0
        ? (['destructive', `${down} of ${targets.length} ${targets.length === 1 ? 'target' : 'targets'} down`] as const)
        : warning
          ? (['warning', warning.title] as const)
          : (['success', 'All targets are up'] as const)

  // The clock is outside the alert, which a screen reader would otherwise read out every two seconds.
  return (
    <div class="relative grid items-center gap-1">
      <Alert variant={variant} title={title} class="bg-card" />
      <p class="text-end text-xs text-muted-foreground tabular-nums sm:absolute sm:end-4">
        Scraped every {period / 1000} s, last at {timeOfDay(time)}
      </p>
    </div>
  )
}

function Figure({
  title,
  field,
  write,
}: {
  title: string
  field: Exclude<keyof Point, 'time'>
  write(value: number | undefined): string
}): Child {
  return (
    <Card class="p-4 sm:p-5">
      <h2 class="text-sm text-muted-foreground">{title}</h2>
      <div class="mt-1 flex flex-wrap items-end justify-between gap-2">
        <p class="text-2xl font-semibold tracking-tight tabular-nums">{write(state.recent[field])}</p>
        <Sparkline
          label={`${title}, last minute`}
          values={state.points.slice(-30).map((point) => point[field])}
          class="w-full sm:w-20"
        />
      </div>
    </Card>
  )
}
