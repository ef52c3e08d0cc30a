import { js, x } from 'kingpost/alpine'
import { animations } from 'kingpost/css'
import { Button, Grid, Stack } from 'kingpost/ui'

const names = animations.css.match(/(?<=^\.animate-)[\w-]+/gm) ?? []

export function AnimationsDemo() {
  return (
    <Grid columns={4} class="grid-cols-2">
      {names.map((name) => (
        <Stack gap={2} {...x.data({ isOn: false })}>
          <div class="grid h-24 place-items-center overflow-hidden rounded-lg bg-muted">
            <div
              class="size-12 rounded-lg bg-primary text-primary-foreground"
              {...x.bind('class', js`isOn ? ${`animate-${name}`} : ''`)}
              {...x.on('animationend', 'isOn = false')}
            />
          </div>
          <Button variant="outline" size="sm" class="px-0 font-mono text-xs" {...x.on('click', 'isOn = !isOn')}>
            {name}
          </Button>
        </Stack>
      ))}
    </Grid>
  )
}
