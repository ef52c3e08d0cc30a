import { Card, Sparkline, Stack } from 'kingpost/ui'

const signUps = [31, 48, 42, 66, 59, 83, 97]

export function SparklineDemo() {
  return (
    <Card description="Sign-ups today" class="w-64 gap-1">
      <Stack direction="row" justify="between">
        <p class="text-3xl font-semibold">{signUps.at(-1)}</p>
        <Sparkline label="This week" values={signUps} />
      </Stack>
    </Card>
  )
}
