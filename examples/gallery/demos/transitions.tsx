import { transitions, x } from 'kingpost/alpine'
import { Button, Grid, Stack } from 'kingpost/ui'

const all = { ...transitions, custom: transitions.custom.enterStart('opacity-0 blur-md').leaveEnd('opacity-0 blur-md') }

export function TransitionsDemo() {
  return (
    <Grid columns={6}>
      {Object.entries(all).map(([name, transition]) => (
        <Stack gap={2} {...x.data({ isShown: true })}>
          <div class="grid h-24 place-items-center overflow-hidden rounded-lg bg-muted">
            <div {...x.show('isShown')} {...transition}>
              <div class="size-12 rounded-lg bg-primary" />
            </div>
          </div>
          <Button variant="outline" size="sm" class="font-mono text-xs" {...x.on('click', 'isShown = !isShown')}>
            {name}
          </Button>
        </Stack>
      ))}
    </Grid>
  )
}
