import { Alert, Stack } from 'kingpost/ui'

export function AlertDemo() {
  return (
    <Stack gap={3}>
      <Alert title="Maintenance on Sunday">
        Exports will wait for an hour.
      </Alert>
      <Alert variant="success" title="Your changes are live" />
      <Alert variant="warning" title="Storage is nearly full">
        Remove old builds.
      </Alert>
      <Alert variant="destructive" title="The payment failed">
        Try another card.
      </Alert>
    </Stack>
  )
}
