import { Input, Label, Stack } from 'kingpost/ui'

export function InputDemo() {
  return (
    <Stack>
      <Stack direction="row" gap={3}>
        <Label for="port">Port</Label>
        <Input
          id="port"
          type="number"
          value={3000}
          class="w-28"
        />
      </Stack>
      <Input
        label="Address"
        value="example"
        error="It must start with https://"
      />
      <Input label="Plan" value="Team" disabled />
      <Input label="Logo" type="file" />
    </Stack>
  )
}
