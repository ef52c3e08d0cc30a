import { Button, Input, Popover, Stack } from 'kingpost/ui'

export function PopoverDemo() {
  return (
    <Popover
      trigger={<Button variant="outline">Size</Button>}
      title="Size in pixels"
    >
      <Stack gap={3}>
        <Input label="Width" type="number" value={1280} />
        <Input label="Height" type="number" value={720} />
      </Stack>
    </Popover>
  )
}
