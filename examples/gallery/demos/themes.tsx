import { themes } from 'kingpost/css'
import { Badge, Button, Card, Grid, Input, Slider, Stack, Switch } from 'kingpost/ui'

// An app takes one with createApp({ theme: 'ocean' }). These attributes are the gallery's own.
export function ThemesDemo() {
  return (
    <Grid>
      {Object.keys(themes).map((name) =>
        ['light', 'dark'].map((scheme) => (
          <div data-theme={name} data-scheme={scheme} class="rounded-xl border bg-background p-4 sm:p-6">
            <Sample name={name} scheme={scheme} />
          </div>
        )),
      )}
    </Grid>
  )
}

function Sample({ name, scheme }: { name: string; scheme: string }) {
  return (
    <Card level={3} title={<span class="capitalize">{name}</span>} action={<Badge variant="secondary">{scheme}</Badge>}>
      <Stack>
        <Stack direction="row" gap={2} class="flex-nowrap">
          <Input aria-label="Project name" placeholder="Project name" />
          <Button>Save</Button>
        </Stack>
        <Slider aria-label="Quality" value={60} />
        <Stack direction="row" justify="between">
          <Switch label="Alerts" checked />
          <Stack direction="row" gap={1}>
            {['bg-chart-1', 'bg-chart-2', 'bg-chart-3', 'bg-chart-4', 'bg-chart-5'].map((colour) => (
              <span class={['size-5 rounded-sm', colour]} />
            ))}
          </Stack>
        </Stack>
      </Stack>
    </Card>
  )
}
