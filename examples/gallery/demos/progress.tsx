import { Progress, Stack } from 'kingpost/ui'

export function ProgressDemo() {
  return (
    <Stack gap={6}>
      <Progress label="Upload" value={40} />
      <Progress
        label="Tests"
        value={9}
        max={10}
        class="text-success"
      />
      <Progress label="Preparing" />
    </Stack>
  )
}
