import { Skeleton, Spinner, Stack } from 'kingpost/ui'

export function LoadingDemo() {
  return (
    <Stack direction="row">
      <Skeleton class="size-12 rounded-full" />
      <Stack gap={2} class="grow">
        <Skeleton class="w-3/4" />
        <Skeleton class="w-1/2" />
      </Stack>
      <Spinner class="size-6 text-muted-foreground" />
    </Stack>
  )
}
