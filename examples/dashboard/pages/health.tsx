import type { Child } from 'kingpost/html'
import { Mermaid } from 'kingpost/plugins'
import { Badge, Card, EmptyState, Icon } from 'kingpost/ui'
import type { Alert } from '../alerts.ts'
import { type Health, state } from '../collector.ts'
import { amount, duration, megabytes, timeOfDay } from './figures.ts'

export function Targets(): Child {
  return (
    // A few fit beside the alerts and the map. More take a row of their own.
    <Card title="Targets" class={state.targets.length > 2 && 'xl:col-span-3 xl:[&+*]:col-span-2'}>
      <ul class="grid grid-cols-[repeat(auto-fit,minmax(min(17rem,100%),1fr))] gap-3">{state.targets.map(Target)}</ul>
    </Card>
  )
}

function Target({ name, address, error, rates, scrapeTime, memory }: Health): Child {
  const facts = { 'Calls/s': amount(rates.at(-1)), Memory: megabytes(memory), Scrape: duration(Math.round(scrapeTime)) }

  return (
    <li class={['grid content-between gap-3 rounded-lg border p-4', error && 'border-destructive/40']}>
      <div class="flex min-w-0 items-start justify-between gap-2">
        <div class="min-w-0">
          <h3 class="truncate text-sm font-medium">{name}</h3>
          <p class="truncate font-mono text-xs text-muted-foreground">{address}</p>
        </div>
        <Badge variant={error ? 'destructive' : 'success'}>{error ? 'Down' : 'Up'}</Badge>
      </div>
      {error ? (
        <p class="text-sm text-destructive">{error}</p>
      ) : (
        <dl class="grid grid-cols-3 gap-2 tabular-nums">
          {Object.entries(facts).map(([term, value]) => (
            <div>
              <dt class="text-xs text-muted-foreground">{term}</dt>
              <dd class="text-sm font-medium">{value}</dd>
            </div>
          ))}
        </dl>
      )}
    </li>
  )
}

export function Alerts(): Child {
  return (
    <Card title="Recent alerts">
      {state.alerts.length > 0 ? (
        <ul class="-my-3 divide-y">{state.alerts.map(AlertRow)}</ul>
      ) : (
        <EmptyState
          class="h-full justify-center py-6"
          icon={<Icon name="bell-off" />}
          title="Nothing since the start"
        />
      )}
    </Card>
  )
}

function AlertRow({ title, detail, isCritical, since, until }: Alert): Child {
  return (
    <li class="flex items-center justify-between gap-3 py-3">
      <div class="min-w-0">
        <p class="truncate text-sm font-medium">{title}</p>
        <p class="text-xs text-muted-foreground tabular-nums">
          {detail} ·{' '}
          <span class="whitespace-nowrap">
            {until ? `${timeOfDay(since)} to ${timeOfDay(until)}` : `since ${timeOfDay(since)}`}
          </span>
        </p>
      </div>
      <Badge variant={until ? 'outline' : isCritical ? 'destructive' : 'warning'}>
        {until ? 'Ended' : isCritical ? 'Critical' : 'Warning'}
      </Badge>
    </li>
  )
}

export function Diagram(): Child {
  const { targets } = state
  const summary = `The collector scrapes ${targets.map(({ name, error }) => `${name} (${error ? 'down' : 'up'})`).join(', ')}.`
  const links = targets.map(
    ({ name, error }, index) =>
      `collector ${error ? '-.-x' : '-->'} t${index}("${asLabel(name)}"):::${error ? 'down' : 'up'}`,
  )
  const source = [
    'flowchart LR',
    'collector(["Collector"])',
    ...links,
    'classDef up stroke:#16a34a,stroke-width:2px',
    'classDef down stroke:#ef4444,stroke-width:2px,stroke-dasharray:4',
  ]

  return (
    <Card title="Map">
      <Mermaid label={summary} source={source.join('\n')} class="grid h-full min-h-28 place-items-center">
        <p class="text-sm text-muted-foreground">{summary}</p>
      </Mermaid>
    </Card>
  )
}

/** In Mermaid, any character can be written as its number. */
function asLabel(text: string): string {
  return text.replace(/[^\p{L}\d .-]/gu, (sign) => `#${sign.codePointAt(0)};`)
}
