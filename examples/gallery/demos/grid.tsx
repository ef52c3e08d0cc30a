import { Grid } from 'kingpost/ui'

const box = 'rounded-md bg-accent px-4 py-3 text-center text-sm'

export function GridDemo() {
  return (
    <Grid columns={3} gap={3}>
      {[1, 2, 3, 4, 5, 6].map((number) => (
        <div class={box}>{number}</div>
      ))}
    </Grid>
  )
}
