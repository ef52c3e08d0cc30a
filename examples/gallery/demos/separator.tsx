import { Separator, Stack } from 'kingpost/ui'

export function SeparatorDemo() {
  return (
    <Stack gap={3} class="text-sm">
      <p class="font-medium">Release notes</p>
      <Separator />
      <Stack direction="row" class="text-muted-foreground">
        <span>Added</span>
        <Separator vertical />
        <span>Changed</span>
        <Separator vertical />
        <span>Fixed</span>
      </Stack>
    </Stack>
  )
}
