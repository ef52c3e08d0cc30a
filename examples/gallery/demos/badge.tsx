import { Badge, Icon, Stack } from 'kingpost/ui'

export function BadgeDemo() {
  return (
    <Stack direction="row" gap={2}>
      <Badge>New</Badge>
      <Badge variant="secondary">Draft</Badge>
      <Badge variant="outline">v2.4</Badge>
      <Badge variant="success">
        <Icon name="check" /> Paid
      </Badge>
      <Badge variant="warning">Due</Badge>
      <Badge variant="destructive">Failed</Badge>
    </Stack>
  )
}
